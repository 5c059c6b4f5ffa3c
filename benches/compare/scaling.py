"""Measures what ten times the input costs, in each format that Tenon reads.

The problem is easy: each variable differs from the next and is at most the one after that. So
`tenon solve` spends its time reading, posting and checking. Each figure is from the quickest of
several runs of the whole process.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from process import Finished, fastest

LIMIT_SECONDS = 300


def links(size: int) -> list[tuple[int, int, int]]:
    """Each variable with the next two."""
    return [(i, i + 1, i + 2) for i in range(1, size - 1)]


def statements(size: int) -> str:
    """One statement for each variable and constraint."""
    lines = [f"var x{i}: 0..9;" for i in range(1, size + 1)]
    lines += [f"constraint x{a} != x{b}; constraint x{a} <= x{c};" for a, b, c in links(size)]
    return "\n".join(lines)


def loop(size: int) -> str:
    """One array and one `forall`."""
    body = "x[i] != x[i + 1] and x[i] <= x[i + 2]"
    return f"var x[1..{size}]: 0..9; constraint forall i in 1..{size - 2}: {body};"


def ccl(size: int) -> str:
    """Ranges and relations."""
    domain = '<Domain><CSP-range Range="0..9"/></Domain>'
    lines = [
        f'<CSP-variable Name="x{i}" Type="n">{domain}</CSP-variable>' for i in range(1, size + 1)
    ]
    lines += [
        f'<CSP-relation Variables="x{a} x{to}" Relation-type="Intensional-{kind}" Indices="(1,1)"/>'
        for a, b, c in links(size)
        for to, kind in ((b, "Inequality"), (c, "LessThanEqual"))
    ]
    return "\n".join(['<CSP CSP-ref="chain">', *lines, "</CSP>"])


def flatzinc(size: int) -> str:
    """FlatZinc as text."""
    lines = [f"var 0..9: x{i} :: output_var;" for i in range(1, size + 1)]
    for a, b, c in links(size):
        lines += [f"constraint int_ne(x{a}, x{b});", f"constraint int_le(x{a}, x{c});"]
    return "\n".join([*lines, "solve satisfy;"])


def flatzinc_json(size: int) -> str:
    """FlatZinc as JSON."""
    variables = {f"x{i}": {"type": "int", "domain": [[0, 9]]} for i in range(1, size + 1)}
    constraints = [
        {"id": kind, "args": [f"x{a}", f"x{to}"]}
        for a, b, c in links(size)
        for to, kind in ((b, "int_ne"), (c, "int_le"))
    ]
    rest = {"output": list(variables), "solve": {"method": "satisfy"}, "version": "1.0"}
    return json.dumps({"variables": variables, "arrays": {}, "constraints": constraints, **rest})


def smtlib(size: int) -> str:
    """Linear integer arithmetic."""
    lines = [f"(declare-const x{i} Int) (assert (<= 0 x{i} 9))" for i in range(1, size + 1)]
    lines += [f"(assert (distinct x{a} x{b})) (assert (<= x{a} x{c}))" for a, b, c in links(size)]
    return "\n".join([*lines, "(check-sat)"])


FORMATS: dict[str, tuple[str, Callable[[int], str]]] = {
    "CCL": (".ccl", ccl),
    "A model, statement by statement": (".tenon", statements),
    "A model, with `forall`": (".tenon", loop),
    "FlatZinc": (".fzn", flatzinc),
    "FlatZinc as JSON": (".fzn", flatzinc_json),
    "SMT-LIB": (".smt2", smtlib),
    "A saved network": (".json", statements),
}


def solve(name: str, size: int, options: argparse.Namespace) -> Finished:
    """Writes the problem in one format, and solves it."""
    suffix, write = FORMATS[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chain" + suffix)
        if suffix == ".json":
            script = f'{write(size)}\nsave "{path}";'
            command = [options.tenon, "shell"]
            subprocess.run(command, input=script, text=True, capture_output=True, check=True)
        else:
            path.write_text(write(size))
        run = fastest([options.tenon, "solve", str(path), "--json"], LIMIT_SECONDS, options.repeats)
    if json.loads(run.stdout)["status"] != "satisfiable":
        sys.exit(f"{name}: no solution of {size} variables")
    return run


def main() -> None:
    """Prints a row for each format."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", help="the command to measure")
    parser.add_argument("--size", type=int, default=20_000, help="variables of the smaller input")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", default="", help="a regular expression to find in the formats")
    options = parser.parse_args()
    print(f"| Format | At {10 * options.size:,} variables | Time over a tenth's | Memory |")
    print("| --- " * 4 + "|")
    for name in filter(re.compile(options.only).search, FORMATS):
        small, large = (solve(name, size, options) for size in (options.size, 10 * options.size))
        few, many = (1024 * (run.peak_kib or 1) for run in (small, large))
        cost = f"{large.seconds:.2f} s, {many / 1e6:.0f} MB"
        print(f"| {name} | {cost} | {large.seconds / small.seconds:.1f} | {many / few:.1f} |")


if __name__ == "__main__":
    main()
