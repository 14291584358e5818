"""What the benchmarks of functions share: ten smooth integrals, and the programs that time them."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

SMOOTH = [
    ["4/(1+x^2)", "0", "1"],
    ["x*ln(1+x)", "0", "1"],
    ["exp(x)*cos(x)", "0", "1"],
    ["x^2*atan(x)", "0", "1"],
    ["exp(-x^2)", "0", "3"],
    ["1/(exp(x)-1)", "1.5", "2"],
    ["sqrt(1+x^4)", "0", "1"],
    ["1/(1+25*x^2)", "-1", "1"],
    ["sin(x+exp(x))", "0", "3"],
    ["x*sin(x)/(1+cos(x)^2)", "0", "pi"],
]


@dataclass
class Timing:
    cold: float
    warm: float
    value: str


def build(example: str) -> str:
    """The path of an example, built for speed."""
    command = f"cargo build --release --features mpfr --example {example} --message-format json"
    lines = subprocess.check_output(command.split(), cwd=ROOT, text=True).splitlines()
    programs = [json.loads(line).get("executable") for line in lines]
    return str(next(program for program in programs if program and example in program))


def time_nlquad(program: str, case: list[str], digits: int, warm_runs: int) -> Timing:
    command = [program, *case, str(digits), str(warm_runs)]
    cold, warm, _, value = subprocess.check_output(command, text=True).split()
    return Timing(float(cold), float(warm), value)
