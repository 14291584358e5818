"""Seeded trials of `nlquad decompose` beside SciPy's curve_fit, and its time on long records.

    cargo build --release && python benches/decompose.py

nlquad gets the samples alone. curve_fit is also told the true count of terms. The script fails if
nlquad finds the right count in less than 90% of any row, or misses the rates of a long record.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import simpson
from scipy.optimize import curve_fit

Array = NDArray[np.float64]

NOISE = 1e-3
SAMPLES = 100
TOLERANCE = 0.2


@dataclass(frozen=True)
class Trial:
    x: Array
    y: Array
    rates: Array


def model(x: Array, *parameters: float) -> Array:
    """The amplitudes come first, then the rates."""
    amplitudes, rates = np.split(np.array(parameters), 2)
    return np.asarray(np.exp(-np.outer(x, rates)) @ amplitudes)


def draw(random: np.random.Generator, terms: int, law: str) -> Trial:
    """Rates 3 to 5 times apart, over 3 to 6 lifetimes of the slowest."""
    slowest = 10 ** random.uniform(-1, 1)
    rates = slowest * np.cumprod([1, *random.uniform(3, 5, terms - 1)])
    x = np.linspace(0, random.uniform(3, 6) / slowest, SAMPLES, dtype=np.float64)
    y = model(x, *random.uniform(0.5, 2, terms), *rates)
    sigma = NOISE * (y if law == "proportional" else y[0])
    return Trial(x, y + sigma * random.standard_normal(SAMPLES), rates)


def decompose(command: str, trials: list[Trial], *flags: str) -> list[list[dict[str, Any]]]:
    """The terms of each trial; none where it was refused."""
    rows = (f"{k},{x},{y}\n" for k, t in enumerate(trials) for x, y in zip(t.x, t.y, strict=True))
    run = subprocess.run(
        [command, "decompose", "--by", "trial", "--json", *flags],
        input="trial,x,y\n" + "".join(rows),
        capture_output=True,
        text=True,
        check=False,
    )
    found = {int(curve["group"]): curve["terms"] for curve in json.loads(run.stdout)}
    return [found.get(k, []) for k in range(len(trials))]


def scipy_rates(trial: Trial, start: Array) -> list[float]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parameters = curve_fit(model, trial.x, trial.y, [*np.ones_like(start), *start])[0]
    except RuntimeError:
        return []
    return sorted(parameters[len(start) :])


def is_near(rates: list[float], true: Array, tolerance: float = TOLERANCE) -> bool:
    return len(rates) == len(true) and bool(np.allclose(rates, true, rtol=tolerance, atol=0))


def row(command: str, trials: list[Trial]) -> list[float]:
    terms = len(trials[0].rates)
    found = list(zip(decompose(command, trials), trials, strict=True))
    unweighted = decompose(command, trials, "--noise", "constant")
    outcomes = [
        [len(fit) == terms for fit, _ in found],
        [len(fit) == terms for fit in unweighted],
        [is_near([term["rate"] for term in fit], trial.rates) for fit, trial in found],
        [is_near(scipy_rates(t, np.ones(terms)), t.rates) for t in trials],
        [
            is_near(scipy_rates(t, 3.0 ** np.arange(1, terms + 1) / t.x[-1]), t.rates)
            for t in trials
        ],
        [
            abs(term["rate"] - rate) < 2 * term["rate_error"]
            for fit, trial in found
            if len(fit) == terms
            for term, rate in zip(fit, trial.rates, strict=True)
        ],
    ]
    return [float(np.mean(outcome)) for outcome in outcomes]


def cover_of_replicates(command: str, random: np.random.Generator, replicates: int) -> Array:
    """How often, of 1,000 trials, each rate and amplitude lies within two errors of the truth."""
    t, truth = np.arange(24), np.array([[0.2, 1], [0.8, 2]])
    root = np.linalg.cholesky(0.9 ** abs(t[:, None] - t))
    noise = random.standard_normal((1000 * replicates, 24)) @ root.T
    rows = model(t.astype(float), *truth[:, 1], *truth[:, 0]) * (1 + 0.03 * noise)
    table = "".join(f"n{k // replicates},{','.join(map(str, row))}\n" for k, row in enumerate(rows))
    flags = ["--rows", "--dx", "1", "--by", "1", "--average", "--json"]
    run = subprocess.run(
        [command, "decompose", *flags], input=table, capture_output=True, text=True, check=False
    )
    within = np.zeros((2, 2))
    for terms in (curve["terms"] for curve in json.loads(run.stdout) if len(curve["terms"]) == 2):
        found, errors = (
            [[term[f"{key}{end}"] for key in ("rate", "amplitude")] for term in terms]
            for end in ("", "_error")
        )
        within += abs(found - truth) <= 2 * np.array(errors)
    return within.ravel() / 1000


def simpson_poles() -> Array:
    """The rates of e^(-x/2) + 2 e^(-2x) at p0 = 1, from Simpson's rule on the whole integrands."""
    x = np.arange(81) / 4
    damped = model(x, 1, 2, 0.5, 2) * np.exp(-x)
    m = [simpson(x**k * damped, x=x) / math.factorial(k) for k in range(4)]
    c = np.linalg.solve([m[0:2], m[1:3]], m[2:4])
    return np.sort(1 / np.roots([1, -c[1], -c[0]]).real - 1)


def time_long_record(command: str, samples: int) -> float:
    rates = np.array([0.5, 2.0, 8.0])
    x = np.linspace(0, 10, samples, dtype=np.float64)
    y = model(x, 1, 1, 1, *rates) * (1 + NOISE * np.random.default_rng(0).standard_normal(samples))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        np.savetxt(path, np.column_stack([x, y]), fmt="%.9g", delimiter=",")
        start = time.perf_counter()
        output = subprocess.check_output([command, "decompose", "--json", path])
        seconds = time.perf_counter() - start
    if not is_near([term["rate"] for term in json.loads(output)["terms"]], rates, 0.01):
        sys.exit(f"wrong rates from {samples} samples")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", default="target/release/nlquad")
    parser.add_argument("--trials", type=int, default=300, help="in each row")
    arguments = parser.parse_args()

    random = np.random.default_rng(1987)
    print(
        "| noise | terms | right count | the same, unweighted | rates found "
        "| `curve_fit` from ones | `curve_fit` from a spread | within 2 errors |"
    )
    print("|---" * 8 + "|")
    worst = 1.0
    for law in ["constant", "proportional"]:
        for terms in [1, 2, 3]:
            shares = row(
                arguments.command, [draw(random, terms, law) for _ in range(arguments.trials)]
            )
            print(f"| {law} | {terms} | " + " | ".join(f"{share:.1%}" for share in shares) + " |")
            worst = min(worst, shares[0])

    print()
    for replicates in [200, 60, 40, 12]:
        cover = cover_of_replicates(arguments.command, random, replicates)
        print(
            f"{replicates} replicates: within two errors in {cover.min():.1%} to {cover.max():.1%}"
        )
    print("\nrates from Simpson's rule on the whole integrands:", simpson_poles())
    for samples in [1_000, 100_000, 1_000_000]:
        print(f"{samples} samples: {time_long_record(arguments.command, samples):.2f} s")
    if worst < 0.9:
        sys.exit("the right count was found in less than 90% of a row")


if __name__ == "__main__":
    main()
