"""Solves random job shops to optimality: Tenon with events, beside Chuffed and CP-SAT.

Each solver's whole process is timed, and the best of several runs counts. MiniZinc's compilation
is left out. Chuffed runs with free search and `disjunctive`. CP-SAT, which needs `ortools`, has one
worker, and only its solving is timed.

Exit status: 1 if the optima differ, or a solver fails or proves no optimum within the limit.
"""

import argparse
import importlib
import itertools
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from instances import JobShop


@dataclass(frozen=True)
class Proof:
    """An optimum, and what it took to prove it."""

    makespan: int
    conflicts: int
    seconds: float


def run(command: list[str | Path], limit: float, repeats: int = 1) -> tuple[str, float]:
    """What a command prints, and its least wall time."""
    output, times = "", []
    for _ in range(repeats):
        start = time.perf_counter()
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=limit)
        except (OSError, subprocess.TimeoutExpired) as error:
            sys.exit(str(error))
        times.append(time.perf_counter() - start)
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed: {done.stderr or done.stdout}")
        output = done.stdout
    return output, min(times)


def solve_with_tenon(shop: JobShop, folder: Path, options: argparse.Namespace) -> Proof:
    """Reading the model is part of the time."""
    model = folder / "shop.tenon"
    model.write_text(shop.as_tenon())
    command = [options.tenon, "solve", model, "--json", "--stats"]
    output, seconds = run(command, options.limit, options.repeats)
    answer = json.loads(output)
    if answer["status"] != "optimal":
        sys.exit(f"Tenon's answer is {answer['status']}")
    return Proof(answer["objective"], answer["statistics"]["conflicts"], seconds)


def solve_with_chuffed(shop: JobShop, folder: Path, options: argparse.Namespace) -> Proof:
    """Compiles with Chuffed's library, and times its FlatZinc executable."""
    model, flat = folder / "shop.mzn", folder / "shop.fzn"
    model.write_text(shop.as_minizinc())
    run(["minizinc", "--compile", "--solver", options.chuffed, "--fzn", flat, model], options.limit)
    solver = json.loads(run(["minizinc", "--solver-json", options.chuffed], options.limit)[0])
    command = [solver["extraInfo"]["executable"], "-f", "-s", flat]
    output, seconds = run(command, options.limit, options.repeats)
    if "==========" not in output:
        sys.exit("Chuffed proved no optimum")
    makespan = re.findall(r"^makespan = (\d+);", output, re.MULTILINE)[-1]
    return Proof(int(makespan), int(re.findall(r"failures=(\d+)", output)[-1]), seconds)


def solve_with_cp_sat(shop: JobShop, options: argparse.Namespace) -> Proof:
    """One `no_overlap` for each machine."""
    cp_model = importlib.import_module("ortools.sat.python.cp_model")
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    start = {task: model.new_int_var(0, shop.horizon, "") for task in shop.tasks}
    makespan = model.new_int_var(0, shop.horizon, "")
    for job in shop.jobs:
        for a, b in itertools.pairwise(job):
            model.add(start[a] + a.duration <= start[b])
        model.add(start[job[-1]] + job[-1].duration <= makespan)
    for machine in range(options.machines):
        tasks = [task for task in shop.tasks if task.machine == machine]
        model.add_no_overlap(
            model.new_fixed_size_interval_var(start[t], t.duration, "") for t in tasks
        )
    model.minimize(makespan)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, options.limit
    times = []
    for _ in range(options.repeats):
        if solver.solve(model) != cp_model.OPTIMAL:
            sys.exit("CP-SAT proved no optimum")
        times.append(solver.wall_time)
    return Proof(solver.value(makespan), solver.num_conflicts, min(times))


def parse_arguments() -> argparse.Namespace:
    """Reads the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--tenon", default="target/release/tenon", help="the command to measure")
    parser.add_argument("--chuffed", default="chuffed", help="MiniZinc's id for Chuffed")
    parser.add_argument("--jobs", type=int, default=10)
    parser.add_argument("--machines", type=int, default=10)
    parser.add_argument("--instances", type=int, default=10, help="seeds count from 1")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=float, default=120, help="seconds for each run")
    return parser.parse_args()


def main() -> None:
    """Prints a row for each instance, and a summary of the ratios."""
    options = parse_arguments()
    ratios: dict[str, list[float]] = {"Chuffed": [], "CP-SAT": []}
    print("| Seed | Makespan |", *(f"{name}, s | Conflicts |" for name in ("Tenon", *ratios)))
    print("| ---: " * 8 + "|")
    for seed in range(1, options.instances + 1):
        shop = JobShop.generate(options.jobs, options.machines, seed)
        with tempfile.TemporaryDirectory() as folder:
            ours = solve_with_tenon(shop, Path(folder), options)
            peers = [
                solve_with_chuffed(shop, Path(folder), options),
                solve_with_cp_sat(shop, options),
            ]
        for name, theirs in zip(ratios, peers, strict=True):
            if ours.makespan != theirs.makespan:
                sys.exit(f"seed {seed}: Tenon proves {ours.makespan}, and {name} {theirs.makespan}")
            ratios[name].append(ours.seconds / theirs.seconds)
        cells = " | ".join(f"{proof.seconds:.3f} | {proof.conflicts}" for proof in (ours, *peers))
        print(f"| {seed} | {ours.makespan} | {cells} |", flush=True)
    print()
    for name, all_ratios in ratios.items():
        mean, worst = statistics.geometric_mean(all_ratios), max(all_ratios)
        print(f"Tenon's time over {name}'s: geometric mean {mean:.2f}, worst {worst:.2f}")


if __name__ == "__main__":
    main()
