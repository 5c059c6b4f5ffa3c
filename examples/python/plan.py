"""Plans a kitchen refit, asks why it takes so long, and tries a deadline.

Usage: python3 examples/python/plan.py [PATH/TO/tenon]
"""

import sys

from tenon import Tenon

DAYS = {"strip": 2, "wire": 3, "plumb": 2, "plaster": 4, "fit": 3}
ORDER = [
    ("strip", "wire"),
    ("strip", "plumb"),
    ("wire", "plaster"),
    ("plumb", "fit"),
    ("plaster", "fit"),
]


def main(program: str = "tenon") -> None:
    with Tenon(program=program) as plan:
        plan.run(f"var {', '.join(DAYS)}: 0..30")
        for first, then in ORDER:
            plan.run(f"constraint {first}_{then}: {first} + {DAYS[first]} <= {then}")
        plan.run("minimize fit")
        best = plan.run("solve")["objective"]
        print(f"fitting starts on day {best}, because of {plan.why(f'fit >= {best}')}")

        with plan.trial():
            plan.run("constraint deadline: fit <= 7")
            print("by day 7:", plan.run("solve")["conflict"], "cannot hold together")
            plan.run("retract wire_plaster")
            print("wiring on the surface lets it start on day", plan.run("solve")["objective"])

        plan.run(f"constraint on_time: fit == {best}")
        print("the plumber can come on days", plan.options("plumb"))


if __name__ == "__main__":
    main(*sys.argv[1:])
