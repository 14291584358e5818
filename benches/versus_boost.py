"""Times f64 closures beside Boost's `gauss_kronrod<double, 31>`, both to 1e-12.

    python benches/versus_boost.py

Needs cargo, g++ and the headers of Boost.Math. The two take turns, and each one's best time counts.
"""

import math
import subprocess
import sys
import tempfile
from statistics import geometric_mean

from function_timing import ROOT, SMOOTH, build


def run(program: str) -> list[list[float]]:
    lines = subprocess.check_output([program], text=True).splitlines()
    return [[float(field) for field in line.split()] for line in lines]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        programs = [f"{folder}/boost", build("time_closures")]
        source = ROOT / "benches/versus_boost.cpp"
        subprocess.check_call(["g++", "-O3", "-DNDEBUG", source, "-o", programs[0]])
        rounds = [[run(program) for program in programs] for _ in range(5)]
    print(f"{'':24}{'ns: Boost':>10}{'nlquad':>8}{'ratio':>7}{'points: Boost':>15}{'nlquad':>8}")
    ratios = []
    for k, (name, *_) in enumerate(SMOOTH):
        theirs, ours = (min(turn[side][k] for turn in rounds) for side in (0, 1))
        if not math.isclose(theirs[2], ours[2], rel_tol=1e-12):
            sys.exit(f"{name}: the values differ")
        ratios.append(ours[0] / theirs[0])
        print(f"{name:24}{theirs[0]:10.0f}{ours[0]:8.0f}{ratios[-1]:7.2f}", end="")
        print(f"{theirs[1]:15.0f}{ours[1]:8.0f}")
    print(f"{'geometric mean':42}{geometric_mean(ratios):7.2f}")


if __name__ == "__main__":
    main()
