"""Counts all solutions of n queens with Tenon and with Gecode, in each way of stating them.

Each time is the least of several runs of the whole process. In FlatZinc both print every solution.
The last column is over Gecode's best time on any of the models.

Exit status: 1 if the counts differ or a solver fails.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from answers import SOLUTION_END
from process import fastest

LIMIT_SECONDS = 600
PAIRS = "forall(i, j in 1..n where i < j)"
MINIZINC_MODELS = {
    "disequalities": f"{PAIRS}(q[i] != q[j] /\\ q[i] + i != q[j] + j /\\ q[i] - i != q[j] - j)",
    "all_different": "forall(k in -1..1)(all_different(i in 1..n)(q[i] + k * i))",
    "tables": f"{PAIRS}(table([q[i], q[j]], safe(j - i)))",
}
MINIZINC_FRAME = """\
include "all_different.mzn"; include "table.mzn";
function array[int, int] of int: safe(int: d) = let {{
    array[int] of int: cells =
        [[a, b][k] | a, b in 1..n where a != b /\\ abs(a - b) != d, k in 1..2]
}} in array2d(1..length(cells) div 2, 1..2, cells);
int: n = {n};
array[1..n] of var 1..n: q;
constraint {constraint};
solve :: int_search(q, first_fail, indomain_min) satisfy;
"""
TENON_MODEL = """\
const n = {n};
var q[1..n]: 1..n;
constraint forall i, j in 1..n where i < j: q[i] != q[j] and abs(q[i] - q[j]) != j - i;
"""

Counted = tuple[int, float]


def output_of(*command: str | Path) -> str:
    """Runs a step that is not timed."""
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def count(command: list[str], read: Callable[[str], int], repeats: int) -> Counted:
    """The number of solutions, and the time."""
    run = fastest(command, LIMIT_SECONDS, repeats)
    return read(run.stdout), run.seconds


def count_flatzinc(solver: str, command: list[str], model: Path, repeats: int) -> Counted:
    """Compiles the model with the solver's own library."""
    flat = model.with_suffix(".fzn")
    output_of("minizinc", "--compile", "--solver", solver, "--fzn", flat, model)
    return count([*command, "-a", str(flat)], lambda text: text.count(SOLUTION_END), repeats)


def main() -> None:
    """Prints a row for each model."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", help="the command to measure")
    parser.add_argument("-n", type=int, default=13)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    tenon, repeats = options.tenon, options.repeats
    ours: dict[str, Counted] = {}
    theirs: dict[str, Counted] = {}
    with tempfile.TemporaryDirectory() as folder:
        output_of(tenon, "minizinc", "install", "--dir", folder)
        for name, constraint in MINIZINC_MODELS.items():
            model, label = Path(folder, "queens.mzn"), f"FlatZinc, {name}"
            model.write_text(MINIZINC_FRAME.format(n=options.n, constraint=constraint))
            ours[label] = count_flatzinc(f"{folder}/tenon.msc", [tenon, "fzn"], model, repeats)
            theirs[label] = count_flatzinc("gecode", ["fzn-gecode"], model, repeats)
        model, document = Path(folder, "queens.tenon"), Path(folder, "queens.ccl")
        model.write_text(TENON_MODEL.format(n=options.n))
        document.write_text(output_of(tenon, "ccl", "export", model))
        for label, path in (("The model language", model), ("CCL", document)):
            command = [tenon, "solve", str(path), "--count", "--json"]
            ours[label] = count(command, lambda text: json.loads(text)["count"], repeats)
    counts = {solutions for solutions, _ in [*ours.values(), *theirs.values()]}
    if len(counts) != 1:
        sys.exit(f"the counts differ: Tenon {ours}, Gecode {theirs}")
    best = min(seconds for _, seconds in theirs.values())
    print(f"{counts.pop()} solutions\n\n| Model | Tenon, s | Gecode, s | Ratio |")
    print("| --- " * 4 + "|")
    for label, (_, seconds) in ours.items():
        peer = f"{theirs[label][1]:.2f}" if label in theirs else ""
        print(f"| {label} | {seconds:.2f} | {peer} | {seconds / best:.2f} |")


if __name__ == "__main__":
    main()
