"""Times `Formula` beside Arb's `acb_calc_integrate`, for the same digits.

    python benches/versus_arb.py [DIGITS ...]        # 100 and 1000 by default

Needs python-flint and cargo. Cold is the first integral in a new process, and warm a repeat with
the nodes kept. Arb's times are less what Python adds: for each evaluation, a call of a function
that does nothing, and for its argument and each operation, the negation of a short number. Above
1000 digits only the first integral is timed, cold. Every answer is checked against Arb's ball.
"""

import math
import sys
import time
import timeit
from collections.abc import Callable
from multiprocessing import get_context
from statistics import geometric_mean

from flint import acb, arb, ctx
from function_timing import SMOOTH, Timing, build, time_nlquad

ONE, FOUR, RUNGE = acb(1), acb(4), acb(25)

# In the order of `SMOOTH`, each with its count of operations.
INTEGRANDS: list[tuple[Callable[[acb, bool], acb], int]] = [
    (lambda x, _: FOUR / (ONE + x * x), 3),
    (lambda x, analytic: x * (ONE + x).log(analytic=analytic), 3),
    (lambda x, _: x.exp() * x.cos(), 3),
    (lambda x, _: x * x * x.atan(), 3),
    (lambda x, _: (-(x * x)).exp(), 3),
    (lambda x, _: ONE / (x.exp() - ONE), 3),
    (lambda x, analytic: (ONE + (square := x * x) * square).sqrt(analytic=analytic), 4),
    (lambda x, _: ONE / (ONE + RUNGE * (x * x)), 4),
    (lambda x, _: (x + x.exp()).sin(), 3),
    (lambda x, _: x * x.sin() / (ONE + (cosine := x.cos()) * cosine), 6),
]


def seconds(statement: str) -> float:
    names = {"z": ONE, "f": lambda x, _: x}
    return min(timeit.repeat(statement, globals=names, number=20_000, repeat=5)) / 20_000


def run_arb(number: int, digits: int, warm_runs: int) -> Timing:
    ctx.prec = math.ceil(digits * math.log2(10)) + 16
    integrand, operations = INTEGRANDS[number]
    limits = [acb.pi() if limit == "pi" else acb(limit) for limit in SMOOTH[number][1:]]
    times = []
    for _ in range(1 + warm_runs):
        start = time.perf_counter()
        value = acb.integral(integrand, *limits)
        times.append(time.perf_counter() - start)
    calls = []
    acb.integral(lambda x, analytic: calls.append(0) or integrand(x, analytic), *limits)
    overhead = len(calls) * (seconds("f(z, False)") + (operations + 1) * seconds("-z"))
    warm = min(times[1:], default=math.inf)
    return Timing(times[0] - overhead, warm - overhead, value.real.str(digits + 5, more=True))


def time_arb(number: int, digits: int, warm_runs: int) -> Timing:
    # This process integrates nothing, so a fork of it has no nodes.
    with get_context("fork").Pool(1) as pool:
        return pool.apply(run_arb, (number, digits, warm_runs))


def compare(program: str, digits: int) -> None:
    cold_runs, warm_runs = (5, 30) if digits <= 300 else (3, 3) if digits <= 1000 else (1, 0)
    print(f"\n{digits} digits, milliseconds")
    print(f"{'':24}{'cold: Arb':>11}{'nlquad':>11}{'ratio':>7}", end="")
    print(f"{'warm: Arb':>11}{'nlquad':>11}{'ratio':>7}")
    ratios: dict[str, list[float]] = {"cold": [], "warm": []}
    ctx.dps = digits + 10
    for number, case in enumerate(SMOOTH[: None if warm_runs else 1]):
        turns = [
            (time_arb(number, digits, warm_runs), time_nlquad(program, case, digits, warm_runs))
            for _ in range(cold_runs)
        ]
        ball, value = (arb(timing.value) for timing in turns[0])
        if not abs(ball - value) < abs(value) * arb(10) ** (1 - digits):
            sys.exit(f"{case[0]}: the values differ")
        print(f"{case[0]:24}", end="")
        for state, found in ratios.items():
            theirs, ours = (min(getattr(turn[side], state) for turn in turns) for side in (0, 1))
            found.append(theirs / ours)
            print(f"{theirs * 1e3:11.3f}{ours * 1e3:11.3f}{theirs / ours:7.2f}", end="")
        print(flush=True)
    cold, warm = map(geometric_mean, ratios.values())
    print(f"{'geometric mean':24}{cold:29.2f}{warm:29.2f}")


def main() -> None:
    program = build("time_function")
    for digits in [int(digits) for digits in sys.argv[1:]] or [100, 1000]:
        compare(program, digits)


if __name__ == "__main__":
    main()
