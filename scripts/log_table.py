"""Write src/simd/table/constants.rs to standard output. Needs mpmath."""

from itertools import count

from mpmath import chebyfit, chebyt, linspace, log, log1p, mp, mpf, nint, polyval

mp.dps = 60

CELLS = 16
DEGREE = 9
OFFSET = 3072  # Doubles within 1024 of it are spaced by GRID.
GRID = mpf(2) ** -41
LOG2_E = mpf(float(1 / log(2)))


def cell(index: int) -> tuple[float, float]:
    """A scale near LOG2_E over the cell's centre, and a base, for which a mantissa m has
    log2(m) = base - OFFSET + LOG2_E + log2(m scale/LOG2_E).

    As in Gal's accurate tables, the scale is searched for, so that the base needs no low part.
    """
    centre = 1 + (index + mpf(1) / 2) / CELLS
    for step in count(int(nint((log(centre, 2) - LOG2_E) / GRID))):
        exponent = step * GRID + LOG2_E
        scale = float(LOG2_E * 2**-exponent)
        if abs(log(scale / LOG2_E, 2) + exponent) < mpf(2) ** -70:
            return scale, float(step * GRID + OFFSET)
    raise AssertionError("the search has no end")


def array(name: str, note: str, values: list[float]) -> str:
    lines = "".join(f"    {value!r},\n" for value in values)
    return f"/// {note}\npub(super) const {name}: [f64; {len(values)}] = [\n{lines}];\n"


def fit_series() -> tuple[list[mpf], mpf]:
    """(log2(1 + r/LOG2_E) - r)/r^2, highest power first, and its worst error times r^2."""
    reach = LOG2_E / (2 * CELLS + 1)

    def rest(r: mpf) -> mpf:
        return log1p(r / LOG2_E) / log(2) - r

    fit = chebyfit(rest, [-reach, reach], DEGREE + 1)
    # Rounding LOG2_E leaves a tiny linear term, which a Chebyshev polynomial takes away.
    ripple = chebyfit(lambda r: chebyt(DEGREE, r / reach), [-reach, reach], DEGREE + 1)
    fit = [term - wave * fit[-2] / ripple[-2] for term, wave in zip(fit, ripple, strict=True)]
    error = max(abs(polyval(fit, r) - rest(r)) for r in linspace(-reach, reach, 1001))
    # The constant term cancels from every difference of logarithms.
    return fit[:-2], error


def main() -> None:
    scales, bases = zip(*map(cell, range(CELLS)), strict=True)
    series, error = fit_series()
    note = "(log₂(1 + r/LOG2_E) - r)/r², highest power first. "
    note += f"Times r², it errs by {float(error):.1e}."
    print("//! The table of logarithms. `scripts/log_table.py` writes this file.\n")
    arrays = [
        array("SCALES", "About LOG2_E over the centre of each cell.", list(scales)),
        array("BASES", f"{OFFSET} - LOG2_E - log₂(scale/LOG2_E), exact to 2⁻⁷⁰.", list(bases)),
        array("SERIES", note, [float(term) for term in series]),
    ]
    print("\n".join(arrays), end="")


if __name__ == "__main__":
    main()
