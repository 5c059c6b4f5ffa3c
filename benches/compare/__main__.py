"""Runs Tenon and MiniZinc solvers side by side on a corpus, checks answers and prints a table.

Each solver's whole process is timed, one at a time; MiniZinc's compilation is not. Mean time is
the geometric mean shifted by 0.1 s, with no answer counted as twice the limit. The ratio of peak
memory is the median over the problems.

Exit status: 1 after any wrong answer or an error of Tenon's, 2 when the run cannot start.
"""

import argparse
import math
import re
import shutil
import sys
import tempfile
from pathlib import Path

import corpus
from answers import RunError
from corpus import Problem, SetupError
from minizinc import MiniZinc
from plot import Plot
from results import TENON, Column, Verdict, restore, save
from solvers import CpSat, Peer, Solver, Tenon, attempt
from table import Table

DEFAULT_CACHE = Path(__file__).resolve().parents[2] / "target" / "compare"


def parse_arguments() -> argparse.Namespace:
    """Reads the command line."""
    parser = argparse.ArgumentParser(
        prog="benches/compare",
        description=__doc__,
        epilog=corpus.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("corpus", type=Path, help="a folder with expected.tsv")
    add("--tenon", type=Path, metavar="PATH", help="the tenon command to measure")
    add("--tenon-flags", default="", metavar="FLAGS", help="as in --tenon-flags='--seed 2'")
    add("--threads", type=int, default=1, metavar="N", help="run Tenon with this many threads too")
    add("--cp-sat", metavar="PYTHON", help="a Python with ortools, to run CP-SAT on CCL problems")
    add("--solver", action="append", default=[], metavar="ID[:FLAGS]", help="a peer; repeatable")
    add("--only", default="", metavar="PATTERN", help="a regular expression to find in names")
    add("--limit", type=float, default=10.0, metavar="SECONDS", help="for each run (default: 10)")
    add("--no-confirm", action="store_true", help="do not have MiniZinc confirm solutions")
    add("--compile-only", action="store_true", help="fill the cache, and solve nothing")
    add("--cache", type=Path, default=DEFAULT_CACHE, metavar="DIR", help="default: target/compare")
    add("--save", type=Path, metavar="FILE.tsv", help="write every result to this file")
    add("--plot", type=Path, metavar="FILE.svg", help="draw the problems solved against time")
    add("--beside", type=Path, metavar="FILE.tsv", help="show a saved run too, for orientation")
    arguments = parser.parse_args()
    if not (arguments.tenon or arguments.solver or arguments.beside):
        parser.error("nothing to compare: give --tenon, --solver or --beside")
    if not 0 < arguments.limit < math.inf:
        parser.error("--limit must be a positive number of seconds")
    try:
        arguments.only = re.compile(arguments.only)
    except re.error as error:
        parser.error(f"--only is not a regular expression: {error}")
    return arguments


def compile_all(problems: list[Problem], solvers: list[Solver], limit: float) -> bool:
    """Fills the cache. Tells whether everything compiled."""
    compiled = True
    for problem in problems:
        for solver in solvers:
            try:
                solver.prepare(problem, limit)
            except RunError as error:
                print(f"error: {solver.label} on {problem.name}: {error}", flush=True)
                compiled = False
    return compiled


def compare(
    problems: list[Problem],
    solvers: list[Solver],
    checker: MiniZinc | None,
    arguments: argparse.Namespace,
) -> bool:
    """Prints the table. Tells whether all answers were right and Tenon had no error.

    The solvers take turns on each problem, so that a change in the machine's load hits all alike.
    """
    if not shutil.which("time"):
        raise SetupError("GNU time is needed to measure memory: install the package `time`")
    columns = [Column(solver.label, arguments.limit) for solver in solvers]
    tenon, peers = (columns[0], columns[1:]) if arguments.tenon else (None, columns)
    saved = restore(arguments.beside) if arguments.beside else []
    table = Table([problem.name for problem in problems], tenon, peers, saved)
    print(table.header(), flush=True)
    for problem in problems:
        for solver, column in zip(solvers, columns, strict=True):
            column.results[problem.name] = attempt(solver, problem, arguments.limit, checker)
        print(table.row(problem.name), flush=True)
        if arguments.save:
            save(arguments.save, columns)
    if arguments.plot:
        arguments.plot.write_text(Plot(columns).svg())
    print("", *table.summary(), sep="\n")
    if not checker:
        print("Solutions were not confirmed by MiniZinc.")
    return not any(
        run.failed if column.label.startswith(TENON) else run.verdict is Verdict.WRONG
        for column in columns
        for run in column.results.values()
    )


def run(arguments: argparse.Namespace, scratch: Path) -> bool:
    """Does what the command line asks. Tells whether all went well."""
    problems = [each for each in corpus.load(arguments.corpus) if arguments.only.search(each.name)]
    if not problems:
        raise SetupError(f"no problem in {arguments.corpus} matches '{arguments.only.pattern}'")
    minizinc = MiniZinc(arguments.cache)
    solvers: list[Solver] = [Peer(specification, minizinc) for specification in arguments.solver]
    if arguments.cp_sat:
        solvers.append(CpSat(arguments.cp_sat))
    if arguments.tenon:
        command, flags = arguments.tenon, arguments.tenon_flags
        threads = sorted({1, arguments.threads})
        solvers[:0] = [Tenon(command, flags, minizinc, scratch, count) for count in threads]
    if arguments.compile_only:
        return compile_all(problems, solvers, arguments.limit)
    return compare(problems, solvers, None if arguments.no_confirm else minizinc, arguments)


def main() -> int:
    """Returns the exit status."""
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            return 0 if run(arguments, Path(scratch)) else 1
    except (SetupError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
