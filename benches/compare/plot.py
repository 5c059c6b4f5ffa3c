"""Draws how many problems each solver has solved within each time, as SVG."""

import itertools
import math
from collections.abc import Iterator
from html import escape

from results import Column, Verdict

WIDTH, HEIGHT = 640, 340
LEFT, RIGHT, TOP, BOTTOM = 50, 470, 30, 295
LEAST_SECONDS = 0.001
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


def _text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#333") -> str:
    place = f'x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(words)}</text>'


class Plot:
    """Time runs on a logarithmic scale up to the limit."""

    def __init__(self, columns: list[Column]) -> None:
        self._columns = columns
        self._limit = max(10 * LEAST_SECONDS, *(column.limit for column in columns))
        self._count = max(len(column.results) for column in columns)

    def svg(self) -> str:
        """The whole file."""
        head = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"'
            f' width="{WIDTH}" font-family="sans-serif" font-size="13">'
        )
        paper = f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>'
        return "\n".join([head, paper, *self._axes(), *self._curves(), "</svg>", ""])

    def _x(self, seconds: float) -> float:
        share = math.log(max(seconds / LEAST_SECONDS, 1), self._limit / LEAST_SECONDS)
        return LEFT + (RIGHT - LEFT) * share

    def _y(self, solved: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * solved / self._count

    def _axes(self) -> Iterator[str]:
        for power in range(round(math.log10(LEAST_SECONDS)), int(math.log10(self._limit)) + 1):
            x = self._x(10.0**power)
            yield f'<path d="M{x:.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>'
            yield _text(x, BOTTOM + 18, f"{10.0**power:g}")
        for solved in [*range(0, self._count - 2, 10), self._count]:
            yield f'<path d="M{LEFT} {self._y(solved):.0f}H{RIGHT}" stroke="#ddd"/>'
            yield _text(LEFT - 8, self._y(solved) + 4, str(solved), "end")
        yield _text((LEFT + RIGHT) / 2, BOTTOM + 37, "Seconds for one problem")
        yield _text(LEFT, TOP - 12, f"Problems solved, of {self._count}", "start")

    def _curves(self) -> Iterator[str]:
        for row, (column, colour) in enumerate(zip(self._columns, itertools.cycle(COLOURS))):
            runs = column.results.values()
            times = sorted(run.seconds for run in runs if run.verdict is Verdict.SOLVED)
            steps = (f"H{self._x(t):.0f}V{self._y(n):.0f}" for n, t in enumerate(times, start=1))
            path = f"M{LEFT} {BOTTOM}{''.join(steps)}H{RIGHT}"
            yield f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"/>'
            label = f"{column.label}: {len(times)}"
            yield _text(RIGHT + 12, TOP + 5 + 20 * row, label, "start", colour)
