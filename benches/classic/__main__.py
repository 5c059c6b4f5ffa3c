"""Compares the classic algorithms with each other and with the default search.

The problems follow Sadaoui, Mouhoub and Chen: machine scheduling, queens, and the grid of
random problems in their Table 2. The tables come out as Markdown.
"""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import models

DEFAULT = "default"
ALGORITHMS = ["bt", "bj", "cbj", "fc", "fla"]
QUEENS = [8, 12, 16, 20, 25]
SIZES = [20, 30, 50, 100]
DENSITIES = [100, 75, 50, 25]
TIGHTNESSES = [20, 50, 80]
RANDOM_METHODS = ["ac3.1+fc", DEFAULT]
# The exit status of `tenon` when a limit comes before any answer.
NO_ANSWER = 3


@dataclass(frozen=True)
class Run:
    """An answer that came within the limit."""

    status: str
    seconds: float
    nodes: int | None
    checks: int | None


@dataclass(frozen=True)
class Bench:
    """How to run `tenon`."""

    binary: Path
    limit: float
    file: Path

    def compare(self, model: str, methods: list[str]) -> list[Run | None]:
        """Looks for one solution with each method. Those that finish must agree."""
        self.file.write_text(model)
        start = time.monotonic()
        subprocess.run([self.binary, "check", self.file], stdout=subprocess.DEVNULL, check=True)
        reading = time.monotonic() - start
        runs = [self.run(method, reading + self.limit) for method in methods]
        if len({run.status for run in runs if run}) > 1:
            sys.exit(f"the methods disagree: {dict(zip(methods, runs, strict=True))}")
        return runs

    def run(self, method: str, seconds: float) -> Run | None:
        """`method` is the default, an algorithm, or such as `ac3+fc`."""
        before, _, algorithm = method.rpartition("+")
        command = [str(self.binary), "solve", str(self.file), "--json", "--stats"]
        command += ["--conflict", "none", "--time-limit", str(seconds)]
        command += ["--algorithm", algorithm] if method != DEFAULT else []
        command += ["--before", before] if before else []
        process = subprocess.run(command, capture_output=True, text=True, check=False)
        if process.returncode == NO_ANSWER:
            return None
        if process.returncode != 0:
            sys.exit(f"{method} failed: {process.stderr}")
        answer = json.loads(process.stdout)
        figures = answer["statistics"]
        nodes, checks = figures.get("nodes"), figures.get("checks")
        return Run(answer["status"], figures["solving_seconds"], nodes, checks)


def milliseconds(run: Run | None) -> str:
    return f"{run.seconds * 1000:.1f}" if run else "…"


def count(figure: int | None) -> str:
    return "" if figure is None else f"{figure:,}"


def show(title: str, head: list[str], rows: list[list[str]]) -> None:
    print(f"\n{title}\n")
    for row in [head, ["---"] * len(head), *rows]:
        print(f"| {' | '.join(row)} |", flush=True)


def scheduling(bench: Bench) -> None:
    methods = [before + name for name in ALGORITHMS for before in ["", "ac3+", "ac3.1+"]]
    methods.append(DEFAULT)
    rows = []
    for method, run in zip(methods, bench.compare(models.machines(), methods), strict=True):
        work = [count(run.nodes), count(run.checks)] if run else ["", ""]
        rows.append([method, milliseconds(run), *work])
    show("Machine scheduling:", ["Method", "Time", "Nodes", "Checks"], rows)


def queens(bench: Bench) -> None:
    def cell(run: Run | None) -> str:
        return milliseconds(run) + (f" ({count(run.nodes)})" if run and run.nodes else "")

    methods = [*ALGORITHMS, DEFAULT]
    rows = [[str(n), *map(cell, bench.compare(models.queens(n), methods))] for n in QUEENS]
    show("Queens, with nodes in brackets:", ["Queens", *methods], rows)


def random_problems(bench: Bench, seed: int) -> None:
    rows = []
    unfinished: dict[str, list[str]] = {method: [] for method in RANDOM_METHODS}
    for density, tightness in itertools.product(DENSITIES, TIGHTNESSES):
        row = [f"{density}%", f"{tightness}%"]
        for size in SIZES:
            runs = bench.compare(models.uniform(size, density, tightness, seed), RANDOM_METHODS)
            verdict = next((run.status.removesuffix("isfiable") for run in runs if run), "")
            row.append(f"{' / '.join(map(milliseconds, runs))} {verdict}".strip())
            for method, run in zip(RANDOM_METHODS, runs, strict=True):
                if run is None:
                    unfinished[method].append(f"({size}, {density}%, {tightness}%)")
        rows.append(row)
    head = ["Constraints", "Forbidden pairs", *(f"N = D = {size}" for size in SIZES)]
    show(f"Random problems, {' / '.join(RANDOM_METHODS)}:", head, rows)
    print("\nThe cells that do not finish, as (N, constraints, forbidden pairs):\n")
    for method, cells in unfinished.items():
        print(f"- {method}: {', '.join(cells) or 'none'}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/classic", description=__doc__)
    parser.add_argument("tenon", type=Path, help="the binary")
    parser.add_argument("--limit", type=float, default=1, help="seconds of solving (default 1)")
    parser.add_argument("--seed", type=int, default=0, help="of the random problems")
    args = parser.parse_args()
    print("Times are milliseconds of solving, to the first solution or the proof of none.")
    print(f"… marks a run that did not finish in {args.limit:g} s.")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.tenon.resolve(), args.limit, Path(folder, "model"))
        scheduling(bench)
        queens(bench)
        random_problems(bench, args.seed)


if __name__ == "__main__":
    main()
