"""Unsatisfiable problems in Tenon's language, generated from seeds."""

import math
import random
from collections.abc import Callable

OBJECTIVE = "minimize cost;"


def clauses(seed: int, scale: float) -> str:
    """Too many random clauses of three literals. The work doubles with about 13 variables."""
    rng, size = random.Random(seed), max(20, round(294 + 13 * math.log2(scale)))
    lines = [f"var b[1..{size}]: bool;"]
    for _ in range(round(4.6 * size)):
        literals = (
            f"{rng.choice(['', 'not '])}b[{index}]" for index in rng.sample(range(1, size + 1), 3)
        )
        lines.append(f"constraint {' or '.join(literals)};")
    return "\n".join(lines)


def colouring(seed: int, scale: float) -> str:
    """Five colours for a random graph of mean degree 15. The work doubles with about 8 vertices."""
    rng, size = random.Random(seed), max(20, round(164 + 8 * math.log2(scale)))
    pairs = [(a, b) for a in range(1, size + 1) for b in range(a + 1, size + 1)]
    edges = [f"constraint c[{a}] != c[{b}];" for a, b in rng.sample(pairs, 15 * size // 2)]
    return "\n".join([f"var c[1..{size}]: 1..5;", *edges])


def market_split(seed: int, scale: float) -> str:
    """Five equations, each for half of a random sum. The work about triples with a variable."""
    rng, size = random.Random(seed), max(8, round(26 + math.log(scale, 3)))
    lines = [f"var x[1..{size}]: 0..1;"]
    for _ in range(5):
        weights = [rng.randrange(100) for _ in range(size)]
        terms = " + ".join(f"{weight} * x[{index}]" for index, weight in enumerate(weights, 1))
        lines.append(f"constraint {terms} == {sum(weights) // 2};")
    return "\n".join(lines)


def tables(seed: int, scale: float) -> str:
    """Random forbidden pairs over 20 values (model B). The work about doubles with 2 variables."""
    rng, size = random.Random(seed), max(12, round(34 + 2 * math.log2(scale)))
    pairs = [(a, b) for a in range(1, size + 1) for b in range(a + 1, size + 1)]
    rows = [[a, b] for a in range(20) for b in range(20)]
    lines = [f"var x[1..{size}]: 0..19;"]
    for a, b in rng.sample(pairs, min(len(pairs), 9 * size)):
        lines.append(f"constraint forbidden([x[{a}], x[{b}]], {rng.sample(rows, 120)});")
    return "\n".join(lines)


def ruler(seed: int, scale: float) -> str:
    """A Golomb ruler of 11 marks that is shorter than the shortest, which is 72 long."""
    length = max(20, min(71, round(64 + 3 * math.log2(scale))) - seed)
    return f"""
        var m[1..11]: 0..{length};
        constraint m[1] == 0 and m[2] - m[1] < m[11] - m[10];
        constraint forall i in 1..10: m[i] < m[i + 1];
        constraint all_different([m[j] - m[i] for i, j in 1..11 where i < j]);
    """


def job_shop(seed: int, scale: float) -> str:
    """A square job shop. It has an objective, for the runner to bound below its optimum."""
    rng, size = random.Random(seed), max(4, round(14 + math.log2(scale) / 2))
    lines = [f"var {name}: 0..{100 * size * size};" for name in (f"s[1..{size * size}]", "cost")]
    machines: list[dict[str, int]] = [{} for _ in range(size)]
    for job in range(size):
        starts = [f"s[{job * size + step + 1}]" for step in range(size)]
        for start, later, tasks in zip(
            starts, [*starts[1:], "cost"], rng.sample(machines, size), strict=True
        ):
            tasks[start] = rng.randrange(1, 100)
            lines.append(f"constraint {start} + {tasks[start]} <= {later};")
    for tasks in machines:
        lines.append(f"constraint disjunctive([{', '.join(tasks)}], {list(tasks.values())});")
    return "\n".join([*lines, OBJECTIVE])


FAMILIES: dict[str, Callable[[int, float], str]] = {
    "clauses": clauses,
    "colouring": colouring,
    "market-split": market_split,
    "tables": tables,
    "ruler": ruler,
    "job-shop": job_shop,
}
