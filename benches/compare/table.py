"""Lays out a comparison as text, a row at a time so that a long run can be watched."""

from collections.abc import Iterator
from dataclasses import replace

from results import TENON, Column, Result, Verdict, best_of, memory_ratio, time_ratio

CELL_WIDTH = 17
TITLE_WIDTH = 22
SAVED_MARK = "*"


class Table:
    """Shows Tenon, the peers and the best of them, then the same for the peers of a saved run."""

    def __init__(
        self, names: list[str], tenon: Column | None, peers: list[Column], saved: list[Column]
    ) -> None:
        self._names = names
        self._tenon = tenon
        self._peers = peers
        self._saved = [
            replace(
                column,
                label=column.label + SAVED_MARK,
                results={name: column.results[name] for name in names if name in column.results},
            )
            for column in saved
        ]

    def header(self) -> str:
        """The solvers' labels. With Tenon and a peer, a last column has the ratio of times."""
        cells = [column.label for column in self._columns()]
        if self._tenon and (reference := self._reference()):
            cells.append(f"/ {reference.label}")
        return self._line("problem", cells)

    def row(self, name: str) -> str:
        """Time and peak memory of each solver on one problem."""
        cells = [_cell(column.results.get(name)) for column in self._columns()]
        reference = self._reference()
        if self._tenon and reference and name in reference.measured():
            cells.append(_figure(self._tenon.cost(name) / reference.cost(name)))
        return self._line(name, cells)

    def summary(self) -> Iterator[str]:
        """The lines below the last row."""
        columns = self._columns()
        for verdict in Verdict:
            verdicts = ([run.verdict for run in column.results.values()] for column in columns)
            yield self._line(verdict, [str(found.count(verdict)) for found in verdicts])
        means = (
            column.mean_time(column.results if column is self._tenon else column.measured())
            for column in columns
        )
        yield self._line("mean time (s)", [_figure(mean) for mean in means])
        if self._tenon and len(columns) > 1:
            ratios = (("Tenon's time / this", time_ratio), ("Tenon's memory / this", memory_ratio))
            for title, ratio in ratios:
                cells = [_figure(ratio(self._tenon, other)) for other in columns[1:]]
                yield self._line(title, ["", *cells])
        yield from self._notes()

    def _notes(self) -> Iterator[str]:
        if any(run.failed for peer in self._peers + self._saved for run in peer.results.values()):
            yield "A peer's mean time and ratios leave out the problems on which it failed."
        if self._saved:
            limit = self._saved[0].limit
            yield f"{SAVED_MARK} Not of this run (saved, limit {limit:g} s): for orientation only."
        for column in filter(None, [self._tenon, *self._peers]):
            for name, run in column.results.items():
                if run.note:
                    yield f"{run.verdict}: {column.label} on {name}: {run.note}"

    def _columns(self) -> list[Column]:
        return [
            *([self._tenon] if self._tenon else []),
            *self._with_best(self._peers, "best peer"),
            *self._with_best(self._saved, "best peer" + SAVED_MARK),
        ]

    def _reference(self) -> Column | None:
        """The best peer of this run, or else of the saved one."""
        candidates = self._with_best(self._peers, "best peer") or self._columns()[1:]
        return candidates[-1] if candidates else None

    def _with_best(self, columns: list[Column], label: str) -> list[Column]:
        peers = [column for column in columns if not column.label.startswith(TENON)]
        return [*columns, best_of(label, peers, self._names)] if len(peers) > 1 else columns

    def _line(self, title: str, cells: list[str]) -> str:
        width = max(TITLE_WIDTH, *map(len, self._names))
        labels = [column.label for column in self._columns()]
        cell_width = max([CELL_WIDTH, *map(len, labels)])
        return "  ".join([title.ljust(width), *(cell.rjust(cell_width) for cell in cells)])


def _cell(run: Result | None) -> str:
    if run is None:
        return "-"
    outcome = f"{run.seconds:.3f} s" if run.verdict is Verdict.SOLVED else run.verdict
    memory = f"{run.peak_kib * 1024 / 1e6:.0f} MB" if run.peak_kib else ""
    return f"{outcome} {memory:>7}"


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"
