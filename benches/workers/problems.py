"""Unsatisfiable problems in Tenon's language, generated from seeds."""

import math
import random
from collections.abc import Callable


def clauses(seed: int, scale: float) -> str:
    """Too many random clauses of three literals. The work doubles with about 13 variables."""
    rng, size = random.Random(seed), max(20, round(295 + 13 * math.log2(scale)))
    lines = [f"var b[1..{size}]: bool;"]
    for _ in range(round(4.6 * size)):
        literals = (
            f"{rng.choice(['', 'not '])}b[{index}]" for index in rng.sample(range(1, size + 1), 3)
        )
        lines.append(f"constraint {' or '.join(literals)};")
    return "\n".join(lines)


def colouring(seed: int, scale: float) -> str:
    """Five colours for a random graph of mean degree 15. The work doubles with about 8 vertices."""
    rng, size = random.Random(seed), max(20, round(176 + 8 * math.log2(scale)))
    pairs = [(a, b) for a in range(1, size + 1) for b in range(a + 1, size + 1)]
    edges = [f"constraint c[{a}] != c[{b}];" for a, b in rng.sample(pairs, 15 * size // 2)]
    return "\n".join([f"var c[1..{size}]: 1..5;", *edges])


def market_split(seed: int, scale: float) -> str:
    """Five equations, each for half of a random sum. The work about doubles with a variable."""
    rng, size = random.Random(seed), max(8, round(28 + math.log2(scale)))
    lines = [f"var x[1..{size}]: 0..1;"]
    for _ in range(5):
        weights = [rng.randrange(100) for _ in range(size)]
        terms = " + ".join(f"{weight} * x[{index}]" for index, weight in enumerate(weights, 1))
        lines.append(f"constraint {terms} == {sum(weights) // 2};")
    return "\n".join(lines)


FAMILIES: dict[str, Callable[[int, float], str]] = {
    "clauses": clauses,
    "colouring": colouring,
    "market split": market_split,
}
