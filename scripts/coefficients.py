"""Write src/simd/coefficients.rs to standard output. Needs mpmath."""

from collections.abc import Callable

from mpmath import atanh, chebyfit, mp, mpf, sqrt

mp.dps = 60

# With z = (b - a)/(b + a) and w = 2z, ln(b/a) = 2 atanh(z).
NEAR_BAND = mpf(1) / 16  # in w
WIDE_BAND = mpf("0.2825")  # in z: b/a up to 2^0.837


def log_excess(z_squared: mpf) -> mpf:
    """(ln(b/a)/z - 2)/z^2"""
    z = sqrt(z_squared)
    return 2 * (atanh(z) / z - 1) / z_squared


def mean_excess(w_squared: mpf) -> mpf:
    """(w/ln(b/a) - 1)/w^2"""
    z = sqrt(w_squared) / 2
    return (z / atanh(z) - 1) / w_squared


def constant(name: str, function: Callable[[mpf], mpf], band: mpf, bits: int, terms: int) -> str:
    coefficients, error = chebyfit(function, [0, band**2], terms, error=True)
    digits = 9 if bits == 32 else 17
    lines = [f"    {float(c):.{digits - 1}e}," for c in coefficients]
    return "\n".join(
        [
            f"/// {function.__doc__}, for a variable below {float(band)}, to {float(error):.1e}.",
            "#[rustfmt::skip]",
            f"pub(super) const {name}_F{bits}: [f{bits}; {terms}] = [",
            *lines,
            "];\n",
        ]
    )


def main() -> None:
    print("//! Chebyshev fits, highest power first. `scripts/coefficients.py` writes this file.")
    print('#![allow(clippy::excessive_precision, reason = "generated")]\n')
    constants = [
        constant("NEAR", mean_excess, NEAR_BAND, 64, 4),
        constant("WIDE", log_excess, WIDE_BAND, 64, 9),
        constant("NEAR", mean_excess, NEAR_BAND, 32, 2),
        constant("WIDE", log_excess, WIDE_BAND, 32, 5),
    ]
    print("\n".join(constants), end="")


if __name__ == "__main__":
    main()
