"""The problems of the comparison, as text for `tenon solve`."""

import itertools
import random

# The pairs of values that the different tables of a random problem cover between them, at most.
POOL_CELLS = 400_000

# By item: when it is due, how long each of its tasks takes, and the orders that they may come in.
# A task is named after its item and its machine, with a letter more if there are two such.
ITEMS: list[tuple[int, dict[str, int], list[str]]] = [
    (25, {"a1": 3, "a2": 3, "a3": 6}, ["a2 a1 a3", "a2 a3 a1"]),
    (30, {"b1": 5, "b2x": 2, "b2y": 2, "b3": 7}, ["b2x b1 b2y b3", "b2x b3 b2y b1"]),
    (30, {"c1": 7, "c2": 3, "c3": 5}, ["c1 c3 c2", "c3 c1 c2"]),
    (30, {"d1": 7, "d2x": 4, "d2y": 4, "d3": 6}, ["d2x d3 d1 d2y", "d2x d3 d2y d1"]),
    (30, {"e2": 6, "e3": 2}, ["e2 e3", "e3 e2"]),
]


def machines() -> str:
    """Sixteen tasks that make five items on three machines, with binary constraints only.

    Two tasks of an item are in sequence if all its orders agree on that, and otherwise apart.
    """
    lines = []
    for due, durations, _ in ITEMS:
        lines += [f"event {task}: window(0, {due}, {time});" for task, time in durations.items()]
    orders = [order.split() for _, _, choices in ITEMS for order in choices]
    before = {pair for order in orders for pair in itertools.combinations(order, 2)}
    tasks = [task for _, durations, _ in ITEMS for task in durations]
    for x, y in itertools.combinations(tasks, 2):
        shares_machine = x[0] != y[0] and x[1] == y[1]
        relations = ["b, m"] if shares_machine or (x, y) in before else []
        relations += ["bi, mi"] if shares_machine or (y, x) in before else []
        if relations:
            lines.append(f"constraint allen({x}, {{{', '.join(relations)}}}, {y});")
    return "\n".join(lines)


def queens(size: int) -> str:
    """One queen in each column, and none that attacks another."""
    return f"""
        var q[1..{size}]: 1..{size};
        constraint all_different(q);
        constraint all_different([q[i] + i for i in 1..{size}]);
        constraint all_different([q[i] - i for i in 1..{size}]);
    """


def uniform(size: int, density: int, tightness: int, seed: int) -> str:
    """A random binary problem with `size` variables of `size` values, in FlatZinc.

    It constrains `density` percent of the pairs of variables, and each constraint forbids
    `tightness` percent of the pairs of values. Constraints draw their tables from a pool, since
    one table for each would make the largest file hundreds of megabytes long.
    """
    rng = random.Random(f"{size} {density} {tightness} {seed}")
    pairs = list(itertools.combinations(range(size), 2))
    scopes = sorted(rng.sample(pairs, len(pairs) * density // 100))
    cells = [f"{a},{b}" for a in range(size) for b in range(size)]
    allowed = len(cells) * (100 - tightness) // 100
    pool = min(len(scopes), POOL_CELLS // len(cells))
    lines = []
    for table in range(pool):
        rows = (cells[cell] for cell in sorted(rng.sample(range(len(cells)), allowed)))
        lines.append(f"array [1..{2 * allowed}] of int: t{table} = [{','.join(rows)}];")
    lines += [f"var 0..{size - 1}: x{i} :: output_var;" for i in range(size)]
    tables = [at % pool for at in range(len(scopes))]
    rng.shuffle(tables)
    for (i, j), table in zip(scopes, tables, strict=True):
        lines.append(f"constraint tenon_table_int([x{i}, x{j}], t{table});")
    return "\n".join([*lines, "solve satisfy;"])
