"""The results of a comparison: their statistics, and the file that they are saved in."""

import csv
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from corpus import SetupError

TENON = "Tenon"
SHIFT_SECONDS = 0.1
FIELDS = ("problem", "solver", "limit", "verdict", "seconds", "peak_kib", "note")


class Verdict(StrEnum):
    """How a run ended."""

    SOLVED = "solved"
    TIMEOUT = "timeout"
    ERROR = "error"
    WRONG = "wrong"


@dataclass(frozen=True)
class Result:
    """One solver on one problem."""

    verdict: Verdict
    seconds: float = 0.0
    peak_kib: int | None = None
    note: str = ""

    @property
    def failed(self) -> bool:
        """Whether the run says nothing about the solver's speed."""
        return self.verdict in (Verdict.ERROR, Verdict.WRONG)


@dataclass
class Column:
    """One solver's results, by the name of the problem."""

    label: str
    limit: float
    results: dict[str, Result] = field(default_factory=dict)

    def cost(self, name: str) -> float:
        """The time that counts: twice the limit where there was no right answer."""
        result = self.results[name]
        return result.seconds if result.verdict is Verdict.SOLVED else 2 * self.limit

    def mean_time(self, names: Iterable[str]) -> float | None:
        """The shifted geometric mean of the costs."""
        shifted = [self.cost(name) + SHIFT_SECONDS for name in names]
        return statistics.geometric_mean(shifted) - SHIFT_SECONDS if shifted else None

    def measured(self) -> list[str]:
        """The problems on which the solver ran properly, whether it solved them or not."""
        return [name for name, result in self.results.items() if not result.failed]


def best_of(label: str, peers: list[Column], names: Iterable[str]) -> Column:
    """The quickest peer on each problem. It has failed only where they all have."""
    best = Column(label, min(peer.limit for peer in peers))
    for name in names:
        if results := [peer.results[name] for peer in peers if name in peer.results]:
            best.results[name] = min(
                results, key=lambda run: (run.failed, run.verdict != Verdict.SOLVED, run.seconds)
            )
    return best


def time_ratio(subject: Column, peer: Column) -> float | None:
    """The ratio of mean times. The subject's failures cost it; the peer's are no win for it."""
    names = [name for name in peer.measured() if name in subject.results]
    ours, theirs = subject.mean_time(names), peer.mean_time(names)
    return ours / theirs if ours is not None and theirs else None


def memory_ratio(subject: Column, peer: Column) -> float | None:
    """The median ratio of peak memory, over the problems on which both ran properly."""
    names = set(subject.measured()) & set(peer.measured())
    peaks = [(subject.results[name].peak_kib, peer.results[name].peak_kib) for name in names]
    ratios = [ours / theirs for ours, theirs in peaks if ours and theirs]
    return statistics.median(ratios) if ratios else None


def save(path: Path, columns: list[Column]) -> None:
    """Writes one row for each run."""
    with path.open("w", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(FIELDS)
        for column in columns:
            for name, run in column.results.items():
                measures = (f"{run.seconds:.4f}", run.peak_kib)
                writer.writerow(
                    (name, column.label, column.limit, run.verdict, *measures, run.note)
                )


def restore(path: Path) -> list[Column]:
    """Reads what `save` wrote."""
    columns: dict[str, Column] = {}
    with path.open(newline="") as file:
        rows = csv.reader(file, delimiter="\t")
        if tuple(next(rows, ())) != FIELDS:
            raise SetupError(f"{path}:1: not a saved run: the header should be {' '.join(FIELDS)}")
        try:
            for name, label, limit, verdict, seconds, peak, note in rows:
                result = Result(Verdict(verdict), float(seconds), int(peak) if peak else None, note)
                columns.setdefault(label, Column(label, float(limit))).results[name] = result
        except ValueError as error:
            raise SetupError(f"{path}:{rows.line_num}: {error}") from error
    return list(columns.values())
