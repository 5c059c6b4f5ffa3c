"""One run of each solver on one problem."""

import importlib
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Timed:
    verdict: str
    seconds: float


def run_tenon(tenon: Path, problem: Path, limit: float) -> Timed:
    """The time is that of the whole process, from before its start to after its exit."""
    start = time.perf_counter()
    finished = subprocess.run(_command(tenon, problem, limit), capture_output=True, text=True)
    seconds = time.perf_counter() - start
    return Timed(finished.stdout.partition("\n")[0] or "error", seconds)


def peak_megabytes(tenon: Path, problem: Path, limit: float) -> float:
    """Measured in a run of its own under GNU time, whose start would add to so short a time.

    A child of this interpreter would inherit the interpreter's peak.
    """
    command = ["time", "--quiet", "--format=%M", *_command(tenon, problem, limit)]
    finished = subprocess.run(command, capture_output=True, text=True)
    return int(finished.stderr.split()[-1]) * 1024 / 1e6


def run_z3(problem: Path, limit: float) -> Timed:
    """The time is that of `check` alone, in a fresh context: no start-up, and no parsing.

    A run that reaches the limit counts as the limit.
    """
    z3 = importlib.import_module("z3")
    solver = z3.Solver(ctx=z3.Context())
    solver.set("timeout", int(limit * 1000))
    solver.from_file(str(problem))
    start = time.perf_counter()
    verdict = solver.check()
    return Timed(str(verdict), min(time.perf_counter() - start, limit))


def _command(tenon: Path, problem: Path, limit: float) -> list[str]:
    return [str(tenon), "solve", str(problem), "--time-limit", str(limit)]
