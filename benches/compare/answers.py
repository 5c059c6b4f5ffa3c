"""Reads what solvers print, and compares it with what is known."""

import json
import re
from dataclasses import dataclass

from corpus import Problem, Status

SOLUTION_END = "----------"
SEARCH_COMPLETE = "=========="


class RunError(Exception):
    """One solver failed on one problem. The comparison goes on."""


@dataclass(frozen=True)
class Answer:
    """A solver's claim. `solution` is its last solution, as MiniZinc data."""

    status: Status
    solution: str | None = None
    objective: int | None = None


def read_minizinc(text: str) -> Answer:
    """Reads the output of `--output-mode dzn --output-objective`."""
    solution = objective = pending_objective = None
    pending: list[str] = []
    status = Status.UNKNOWN
    for line in map(str.strip, text.splitlines()):
        if line == SOLUTION_END:
            status, solution, objective = Status.SATISFIABLE, "\n".join(pending), pending_objective
            pending = []
        elif line == SEARCH_COMPLETE:
            if solution is None:
                raise RunError("the search is said to be complete, but no solution was printed")
            status = Status.SATISFIABLE if objective is None else Status.OPTIMAL
        elif line == "=====UNSATISFIABLE=====":
            status = Status.UNSATISFIABLE
        elif line.startswith("=====") and line != "=====UNKNOWN=====":
            raise RunError(f"printed {line}")
        elif found := re.fullmatch(r"_objective = (-?\d+);", line):
            pending_objective = int(found[1])
        elif not line.startswith("%"):
            pending.append(line)
    return Answer(status, solution, objective)


def read_tenon(text: str) -> Answer:
    """Reads the JSON answer to a CCL problem whose variables are v0, v1, ..."""
    try:
        reply = json.loads(text)
        status = Status(reply["status"])
        if status in (Status.UNSATISFIABLE, Status.UNKNOWN):
            return Answer(status)
        terms = reply["solutions"][-1]
        count = sum(1 for name in terms if re.fullmatch(r"v\d+", name))
        values = [int(term) for (term,) in (terms[f"v{index}"] for index in range(count))]
    except (ValueError, LookupError, TypeError) as error:
        raise RunError(f"cannot read the JSON answer: {error!r}") from error
    return Answer(status, f"v = array1d(0..{count - 1}, {values});")


def contradiction(problem: Problem, answer: Answer, maximising: bool) -> str | None:
    """Says how an answer, final or not, disagrees with the expected one."""
    if answer.status is Status.UNKNOWN or problem.status is Status.UNKNOWN:
        return None
    if (answer.status is Status.UNSATISFIABLE) != (problem.status is Status.UNSATISFIABLE):
        return f"answered {answer.status}, expected {problem.status}"
    if problem.objective is None or answer.objective == problem.objective:
        return None
    if answer.objective is None:
        return f"gave no objective, expected {problem.objective}"
    if answer.status is Status.OPTIMAL:
        return f"called {answer.objective} optimal, expected {problem.objective}"
    if (answer.objective > problem.objective) == maximising:
        return f"found {answer.objective}, better than the optimum {problem.objective}"
    return None


def is_final(answer: Answer) -> bool:
    """Whether the answer settles the problem: a solution to an optimisation does not."""
    if answer.status is Status.SATISFIABLE:
        return answer.objective is None
    return answer.status is not Status.UNKNOWN
