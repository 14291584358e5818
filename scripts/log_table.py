"""Write src/simd/table/constants.rs to standard output. Needs mpmath."""

from itertools import count

from mpmath import chebyfit, log, log1p, mp, mpf, nint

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


def main() -> None:
    scales, bases = zip(*map(cell, range(CELLS)), strict=True)
    reach = LOG2_E / (2 * CELLS + 1)
    fit, error = chebyfit(
        lambda r: log1p(r / LOG2_E) / log(2) - r, [-reach, reach], DEGREE + 1, error=True
    )
    # The constant term cancels from every difference of logarithms.
    series = [float(term) for term in fit[:-1]]
    note = "(log₂(1 + r/LOG2_E) - r)/r, highest power first. "
    note += f"Times r, it errs by {float(error):.1e}."
    print("//! The table of logarithms. `scripts/log_table.py` writes this file.\n")
    arrays = [
        array("SCALES", "About LOG2_E over the centre of each cell.", list(scales)),
        array("BASES", f"{OFFSET} - LOG2_E - log₂(scale/LOG2_E), exact to 2⁻⁷⁰.", list(bases)),
        array("SERIES", note, series),
    ]
    print("\n".join(arrays), end="")


if __name__ == "__main__":
    main()
