"""Solves timetables with 1,000 weighted preferences on three levels: Tenon, and CP-SAT by levels.

Tenon's whole process is timed, and CP-SAT's solving alone, with one worker. It needs `ortools`.

Exit status: 1 if the weights given up differ, or a solver proves no optimum within the limit.
"""

import argparse
import importlib
import json
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

LESSONS, SLOTS, GROUPS, TEACHERS, PREFERENCES, LEVELS = 120, 20, 12, 15, 1000, 3


@dataclass(frozen=True)
class Preference:
    """That a lesson is not in one slot, or else that it comes before another lesson."""

    level: int
    weight: int
    lesson: int
    avoids: int | None
    precedes: int


@dataclass(frozen=True)
class Timetable:
    """The lessons of one group, or of one teacher, need different slots."""

    clashes: list[list[int]]
    preferences: list[Preference]


def generate(seed: int) -> Timetable:
    rng = random.Random(seed)
    clashes = []
    for owners in (GROUPS, TEACHERS):
        lessons = rng.sample(range(LESSONS), LESSONS)
        clashes += [lessons[owner::owners] for owner in range(owners)]
    preferences = []
    for _ in range(PREFERENCES):
        lesson, other = rng.sample(range(LESSONS), 2)
        avoids = rng.randrange(SLOTS) if rng.random() < 0.75 else None
        preferences.append(
            Preference(rng.randrange(LEVELS), rng.randint(1, 9), lesson, avoids, other)
        )
    return Timetable(clashes, preferences)


def solve_with_tenon(table: Timetable, tenon: Path, limit: float) -> tuple[list[int], float]:
    """The weight given up at each level, and the time."""
    lines = ["comparator weighted;", f"var slot[0..{LESSONS - 1}]: 0..{SLOTS - 1};"]
    lines += [f"constraint all_different(slot[i] for i in {clash});" for clash in table.clashes]
    for number, wish in enumerate(table.preferences):
        test = f"< slot[{wish.precedes}]" if wish.avoids is None else f"!= {wish.avoids}"
        head = f"prefer {wish.level} weight {wish.weight} p{number}"
        lines.append(f"{head}: slot[{wish.lesson}] {test};")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "timetable.tenon"
        model.write_text("\n".join(lines))
        command: list[str | Path] = [tenon, "solve", model, "--json", f"--time-limit={limit}"]
        start = time.perf_counter()
        answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE).stdout)
        seconds = time.perf_counter() - start
    if answer.get("status") != "optimal":
        sys.exit(f"Tenon proved no optimum: {answer.get('status') or answer}")
    lost = [table.preferences[int(name[1:])] for name in answer["violated"]]
    return [sum(wish.weight for wish in lost if wish.level == at) for at in range(LEVELS)], seconds


def solve_with_cp_sat(table: Timetable, limit: float) -> tuple[list[int], float]:
    """Each level's optimum becomes a constraint for the next."""
    cp_model = importlib.import_module("ortools.sat.python.cp_model")
    model = cp_model.CpModel()
    slot = [model.new_int_var(0, SLOTS - 1, "") for _ in range(LESSONS)]
    for clash in table.clashes:
        model.add_all_different([slot[lesson] for lesson in clash])
    costs = [0] * LEVELS
    for wish in table.preferences:
        kept, own = model.new_bool_var(""), slot[wish.lesson]
        test = own < slot[wish.precedes] if wish.avoids is None else own != wish.avoids
        model.add(test).only_enforce_if(kept)
        costs[wish.level] += wish.weight * (1 - kept)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    least, seconds = [], 0.0
    for cost in costs:
        model.minimize(cost)
        if solver.solve(model) != cp_model.OPTIMAL:
            sys.exit("CP-SAT proved no optimum")
        least.append(round(solver.objective_value))
        seconds += solver.wall_time
        model.add(cost <= least[-1])
    return least, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", type=Path, help="the command to measure")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solve")
    options = parser.parse_args()
    print("| Seed | Weight given up | Tenon | CP-SAT | Ratio |\n| --- | --- | --- | --- | --- |")
    for seed in range(1, options.seeds + 1):
        table = generate(seed)
        lost, ours = solve_with_tenon(table, options.tenon, options.limit)
        least, theirs = solve_with_cp_sat(table, options.limit)
        if lost != least:
            sys.exit(f"seed {seed}: Tenon gives up {lost}, and CP-SAT {least}")
        print(f"| {seed} | {lost} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
