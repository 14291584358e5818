"""Times `nlquad function` beside mpmath's `quad`, for equal correct digits.

    python benches/versus_mpmath.py [DIGITS ...]        # 100 and 1000 by default

Needs mpmath, gmpy2 and cargo. Cold is the first integral in a new process, start-up excluded; warm
is the same integral again, with the nodes kept. mpmath's working precision is raised only as far
as it needs for the digits, and the search for that is not timed. Every answer is checked.
"""

import math
import sys
import time
from collections.abc import Callable
from multiprocessing import get_context
from statistics import geometric_mean

from function_timing import ROOT, Timing, build, time_nlquad
from mpmath import cos, exp, inf, libmp, log, mp, mpf, pi, quad, sqrt

# The test set of Bailey, Jeyabalan and Li, under the names that tests/function/reference.txt gives.
CASES: dict[str, tuple[Callable[[mpf], mpf], Callable[[], mpf]]] = {
    "x*ln(1+x)": (lambda x: x * log(1 + x), lambda: 1),
    "exp(x)*cos(x)": (lambda x: exp(x) * cos(x), lambda: pi / 2),
    "sqrt(x)*ln(x)": (lambda x: sqrt(x) * log(x), lambda: 1),
    "sqrt(x)/sqrt(1-x^2)": (lambda x: sqrt(x) / sqrt(1 - x * x), lambda: 1),
    "ln(cos(x))": (lambda x: log(cos(x)), lambda: pi / 2),
    "1/(1+x^2)": (lambda x: 1 / (1 + x * x), lambda: inf),
    "exp(-x^2/2)": (lambda x: exp(-x * x / 2), lambda: inf),
}


def run_mpmath(name: str, dps: int, warm_runs: int) -> Timing:
    mp.dps = dps
    integrand, upper = CASES[name]
    seconds = []
    for _ in range(1 + warm_runs):
        start = time.perf_counter()
        value = quad(integrand, [0, upper()])
        seconds.append(time.perf_counter() - start)
    return Timing(seconds[0], min(seconds[1:]), mp.nstr(value.real, dps + 5))


def time_mpmath(name: str, dps: int, warm_runs: int) -> Timing:
    # This process integrates nothing, so a fork of it has no nodes.
    with get_context("fork").Pool(1) as pool:
        return pool.apply(run_mpmath, (name, dps, warm_runs))


def right_digits(timing: Timing, exact: str) -> float:
    """The count of digits up to the one whose unit is the error."""
    with mp.workdps(1020):
        error = abs(mpf(timing.value) - mpf(exact))
        return float(mp.floor(mp.log10(abs(mpf(exact)))) + 1 - mp.log10(error))


def compare(program: str, digits: int) -> None:
    cold_runs, warm_runs = (5, 10) if digits <= 300 else (1, 1)
    print(f"\n{digits} digits, milliseconds")
    print(f"{'':22}{'dps':>6}{'cold: mpmath':>14}{'nlquad':>9}{'ratio':>7}", end="")
    print(f"{'warm: mpmath':>14}{'nlquad':>9}{'ratio':>7}")
    ratios: dict[str, list[float]] = {"cold": [], "warm": []}
    for line in (ROOT / "tests/function/reference.txt").read_text().splitlines():
        *case, exact = line.split("; ")
        # At 1000 digits mpmath spends minutes on the Gaussian.
        if case[0] not in CASES or (digits > 300 and case[0] == "exp(-x^2/2)"):
            continue
        dps = digits
        theirs = [time_mpmath(case[0], dps, warm_runs)]
        while (right := right_digits(theirs[0], exact)) < digits and dps < 4 * digits:
            dps = math.ceil(dps * digits / max(right, 1))
            theirs = [time_mpmath(case[0], dps, warm_runs)]
        theirs += [time_mpmath(case[0], dps, warm_runs) for _ in range(cold_runs - 1)]
        ours = [time_nlquad(program, case, digits, warm_runs) for _ in range(cold_runs)]
        if not all(right_digits(timing, exact) >= digits for timing in theirs + ours):
            sys.exit(f"{case[0]}: a wrong digit")
        print(f"{case[0]:22}{dps:6}", end="")
        for state, found in ratios.items():
            slow, fast = (min(getattr(run, state) for run in runs) for runs in (theirs, ours))
            found.append(slow / fast)
            print(f"{slow * 1e3:14.2f}{fast * 1e3:9.2f}{slow / fast:7.1f}", end="")
        print(flush=True)
    cold, warm = map(geometric_mean, ratios.values())
    print(f"{'geometric mean':28}{cold:30.1f}{warm:30.1f}")


def main() -> None:
    if libmp.BACKEND != "gmpy":
        sys.exit("mpmath is slow without gmpy2; install it for a fair comparison")
    all_digits = [int(digits) for digits in sys.argv[1:]] or [100, 1000]
    if max(all_digits) > 1000:
        sys.exit("the reference values have 1000 digits; ask for no more")
    program = build("time_function")
    for digits in all_digits:
        compare(program, digits)


if __name__ == "__main__":
    main()
