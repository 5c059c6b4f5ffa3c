"""Compares Tenon's whole-process time with Z3's solving time on SMT-LIB problems.

    python benches/regex CORPUS TENON

CORPUS has `expected.tsv`, with the columns `file` and `status`. The interpreter needs the package
`z3-solver`, and GNU time must be on the path. The exit status is 1 if a target is missed.
"""

import argparse
import csv
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from solvers import Timed, peak_megabytes, run_tenon, run_z3

MOST_SECONDS = 5.0
MOST_MEGABYTES = 500.0
MOST_RATIO = 1 / 3
SHOWN = 5


@dataclass(frozen=True)
class Row:
    file: str
    expected: str
    tenon: Timed
    megabytes: float
    z3: Timed

    @property
    def ratio(self) -> float:
        return self.tenon.seconds / self.z3.seconds

    def __str__(self) -> str:
        return (
            f"{self.file:56} {self.tenon.verdict:7} {self.tenon.seconds * 1000:8.1f} ms"
            f" {self.megabytes:6.1f} MB   Z3 {self.z3.verdict:7} {self.z3.seconds * 1000:8.1f} ms"
        )


def median_of(run: Callable[[], Timed], repeats: int) -> Timed:
    """A run of over a second is not repeated, as noise is a small part of it."""
    runs = [run()]
    while len(runs) < repeats and runs[0].seconds < 1:
        runs.append(run())
    return sorted(runs, key=lambda timed: timed.seconds)[len(runs) // 2]


def measure(tenon: Path, corpus: Path, file: str, expected: str, repeats: int) -> Row:
    path = corpus / file
    return Row(
        file,
        expected,
        median_of(lambda: run_tenon(tenon, path, MOST_SECONDS), repeats),
        peak_megabytes(tenon, path, MOST_SECONDS),
        median_of(lambda: run_z3(path, MOST_SECONDS), repeats),
    )


def report(rows: list[Row]) -> bool:
    """Prints the figures, and returns whether they meet the targets."""
    missed = [row for row in rows if row.tenon.verdict != row.expected]
    slowest = sorted(rows, key=lambda row: -row.tenon.seconds)
    largest = sorted(rows, key=lambda row: -row.megabytes)
    lists = {
        "Wrong or unanswered": missed,
        "Slowest": slowest[:SHOWN],
        "Largest": largest[:SHOWN],
        "Worst ratios": sorted(rows, key=lambda row: -row.ratio)[:SHOWN],
    }
    for title, listed in lists.items():
        print(f"{title}:" if listed else f"{title}: none", *listed, sep="\n  ")
    answered = [row for row in rows if row.z3.verdict == row.expected]
    print(f"Right of {len(rows)}: Tenon {len(rows) - len(missed)}, Z3 {len(answered)}")
    ours = statistics.geometric_mean(row.tenon.seconds for row in rows)
    theirs = statistics.geometric_mean(row.z3.seconds for row in rows)
    print(f"Geometric means: Tenon {ours * 1000:.2f} ms, Z3 {theirs * 1000:.2f} ms")
    print(f"Ratio: {ours / theirs:.3f}, with Z3 stopped at {MOST_SECONDS:g} s")
    if answered:
        ratio = statistics.geometric_mean(row.ratio for row in answered)
        print(f"Ratio on those that Z3 answered: {ratio:.3f}")
    return (
        not missed
        and slowest[0].tenon.seconds <= MOST_SECONDS
        and largest[0].megabytes <= MOST_MEGABYTES
        and ours / theirs <= MOST_RATIO
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path)
    parser.add_argument("tenon", type=Path, help="a release build of the command")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--each", action="store_true", help="print a line for each problem")
    args = parser.parse_args()
    rows = []
    with (args.corpus / "expected.tsv").open(newline="") as table:
        for line in csv.DictReader(table, delimiter="\t"):
            tenon = args.tenon.resolve()
            rows.append(measure(tenon, args.corpus, line["file"], line["status"], args.repeats))
            if args.each:
                print(rows[-1], flush=True)
    return 0 if report(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
