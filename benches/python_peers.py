"""The Python package beside NumPy and SciPy, on one thread.

    pip install ./python scipy && python benches/python_peers.py

Ours and the peer take turns, and the best time of each counts. Every answer is checked first.
"""

import argparse
import math
import os
import timeit
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.integrate import cumulative_simpson, cumulative_trapezoid, simpson
from scipy.interpolate import AAA

import nlquad

Array = NDArray[np.float64]
LONG = 10**6
END = 10.0
# A timing lasts about this many seconds, or one call if that is longer.
SPELL = 0.02


@dataclass(frozen=True)
class Race:
    name: str
    ours: Callable[[], Any]
    peer_name: str
    peer: Callable[[], Any]
    # How many times faster ours should be.
    target: float
    expected: Any
    # Relative to the largest expected value, for both.
    tolerance: float


def numpy_log_mean(y: Array, x: Array) -> float:
    return float(np.sum(np.diff(x) * np.diff(y) / np.log(y[1:] / y[:-1])))


def decay(x: Array) -> Array:
    return np.exp(-x) + 0.5 * np.exp(-3 * x)


def area_of_decay(x: Any) -> Any:
    return -np.expm1(-x) - np.expm1(-3 * x) / 6


def long_races(rng: np.random.Generator) -> Iterator[Race]:
    even, dx = np.linspace(0, END, LONG), END / (LONG - 1)
    x = even + np.pad(rng.uniform(-0.4, 0.4, LONG - 2), 1) * dx
    on_even, y, area = decay(even), decay(x), area_of_decay(END)
    two_point = partial(nlquad.integrate, rule="two-point")
    for name, ours, peer_name, peer, target, arguments in [
        ("two-point exp, x", two_point, "NumPy log-mean", numpy_log_mean, 8, (y, x)),
        (
            "two-point exp, dx",
            partial(two_point, dx=dx),
            "trapezoid",
            partial(np.trapezoid, dx=dx),
            1,
            (on_even,),
        ),
        ("two-point exp, x", two_point, "trapezoid", np.trapezoid, 4, (y, x)),
        (
            "three-point exp, x",
            partial(two_point, rule="three-point"),
            "simpson",
            simpson,
            10,
            (y, x),
        ),
        ("auto, smooth", nlquad.integrate, "simpson", simpson, 2, (y, x)),
    ]:
        ours, peer = partial(ours, *arguments), partial(peer, *arguments)
        yield Race(f"1e6 samples, {name}", ours, peer_name, peer, target, area, 1e-9)

    # The wave has 20 samples to a period. Low counts take the whole selection on every interval.
    pace = math.tau / (20 * dx)
    wave_area = 2 * END + (1 - math.cos(pace * END)) / pace
    for name, values, expected, target, tolerance in [
        ("5% noise", y * (1 + 0.05 * rng.standard_normal(LONG)), area, 2, 1e-3),
        ("a fast wave", 2 + np.sin(pace * x), wave_area, 0.5, 1e-6),
        ("low counts", rng.poisson(3 * y) / 3, area, 0.2, 1e-2),
    ]:
        ours, peer = partial(nlquad.integrate, values, x), partial(simpson, values, x)
        yield Race(f"1e6 samples, auto, {name}", ours, "simpson", peer, target, expected, tolerance)

    yield Race(
        "1e6 samples, cumulative auto, x",
        partial(nlquad.cumulative, y, x),
        "cumulative_simpson",
        partial(cumulative_simpson, y, x=x, initial=0),
        3,
        area_of_decay(x),
        1e-9,
    )
    yield Race(
        "1e6 samples, cumulative two-point exp, x",
        partial(nlquad.cumulative, y, x, rule="two-point"),
        "cumulative_trapezoid",
        partial(cumulative_trapezoid, y, x, initial=0),
        3,
        area_of_decay(x),
        1e-9,
    )


def short_races(rng: np.random.Generator) -> Iterator[Race]:
    x = np.array([0, 0.1, 0.2, 0.4, 0.6, 0.9, 1.2, 1.6, 2, 2.6, 3.2, 4])
    scales = rng.uniform(0.5, 1, 10**5)
    rows, areas = decay(np.outer(scales, x)), area_of_decay(scales * x[-1]) / scales
    for rule, rival, target in [("two-point", np.trapezoid, 1), ("auto", simpson, 0.3)]:
        for name, y, axis, expected in [
            ("1e5 curves of 12, last axis", rows, -1, areas),
            ("1e5 curves of 12, first axis", rows.T.copy(), 0, areas),
            ("one curve of 12", rows[0], -1, areas[0]),
        ]:
            ours = partial(nlquad.integrate, y, x, axis=axis, rule=rule)
            peer = partial(rival, y, x, axis=axis)
            yield Race(f"{name}, {rule}", ours, rival.__name__, peer, target, expected, 0.02)


def few_races() -> Iterator[Race]:
    """AAA is timed for its fit alone, without the area."""
    for count in (15, 41):
        x = np.linspace(0, END, count)
        y, area = (1 + x) ** -1.5, 2 - 2 / math.sqrt(1 + END)

        def fit(x: Array = x, y: Array = y, area: float = area) -> float:
            return area if len(AAA(x, y).weights) > 1 else math.nan

        ours = partial(nlquad.integrate, y, x, rule="best")
        yield Race(f"{count} exact samples, best", ours, "AAA's fit", fit, 1, area, 1e-7)


def run(race: Race, repeats: int) -> list[float]:
    """The seconds that one call takes, for ours and for the peer."""
    timers = []
    for who, call in [("nlquad", race.ours), (race.peer_name, race.peer)]:
        error = np.max(np.abs(call() - race.expected)) / np.max(race.expected)
        if not error <= race.tolerance:
            raise SystemExit(f"{race.name}: {who} is off by {error:.1e}")
        timer = timeit.Timer(call)
        timers.append((timer, math.ceil(SPELL / timer.timeit(1))))
    rounds = [[timer.timeit(calls) / calls for timer, calls in timers] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def duration(seconds: float) -> str:
    if seconds >= 0.1:
        return f"{seconds * 1e3:.0f} ms"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-4 else f"{seconds * 1e6:.3g} µs"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--threads", default="1")
    arguments = parser.parse_args()
    # It is read at the first long call.
    os.environ["RAYON_NUM_THREADS"] = arguments.threads

    print(f"nlquad {nlquad.__version__}, NumPy {np.__version__}, SciPy {scipy.__version__}\n")
    print("| case | nlquad | peer | its time | times faster | target |")
    print("|---|---|---|---|---|---|")
    rng = np.random.default_rng(1)
    for race in [*long_races(rng), *short_races(rng), *few_races()]:
        ours, peer = run(race, arguments.repeats)
        verdict = "" if peer / ours >= race.target else ", missed"
        print(
            f"| {race.name} | {duration(ours)} | {race.peer_name} | {duration(peer)} "
            f"| {peer / ours:.3g} | {race.target}{verdict} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
