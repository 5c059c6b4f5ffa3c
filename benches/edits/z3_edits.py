"""Prints the mean time of Z3's incremental check after each edit of a plan on standard input.

The first line has the number of points, the horizon and the number of precedences. Each further
line is `index from delay to`; after the plan's own, each takes the place of the one at its index.

Only the precedences that some edit touches stand under assumptions, and only the call to the check
is timed, so that neither Python nor needless assumptions count against Z3.
"""

import importlib
import sys
import time


def main() -> None:
    z3 = importlib.import_module("z3")
    (points, horizon, count), *rows = [[int(word) for word in line.split()] for line in sys.stdin]
    edited = {row[0] for row in rows[count:]}
    solver = z3.SolverFor("QF_IDL")
    times = [z3.Int(f"t{point}") for point in range(points)]
    solver.add([z3.And(point >= 0, point <= horizon) for point in times])
    guards = {}
    spent = 0.0
    for number, (index, first, delay, second) in enumerate(rows):
        precedence = times[first] + delay <= times[second]
        if index in edited:
            guards[index] = z3.Bool(f"p{number}")
            precedence = z3.Implies(guards[index], precedence)
        solver.add(precedence)
        if number >= count - 1:
            assumed = (z3.Ast * len(guards))(*[guard.as_ast() for guard in guards.values()])
            began = time.perf_counter()
            verdict = z3.Z3_solver_check_assumptions(
                solver.ctx.ref(), solver.solver, len(guards), assumed
            )
            spent += time.perf_counter() - began if number >= count else 0.0
            if verdict != z3.Z3_L_TRUE:
                sys.exit("Z3 finds no schedule")
    print(spent / (len(rows) - count))


main()
