"""A corpus is a folder of problems with their known answers in `expected.tsv`.

A row has one of two forms, and a header is optional:

    NAME   STATUS                      NAME.ccl for Tenon, NAME.mzn for MiniZinc solvers
    MODEL  DATA  STATUS  OBJECTIVE     a MiniZinc model for every solver, with `-` for none

In the first form, the CCL variables v0, v1, ... are the model's array `v`, indexed from 0.
"""

from collections import Counter
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path


class SetupError(Exception):
    """The comparison cannot start: the message says why."""


class Status(StrEnum):
    """What is known of a problem, or what a solver claims."""

    SATISFIABLE = "satisfiable"
    OPTIMAL = "optimal"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Problem:
    """One row of `expected.tsv`. `sources` is the MiniZinc model, then its data if any."""

    name: str
    sources: tuple[Path, ...]
    status: Status
    objective: int | None = None
    ccl: Path | None = None


def load(folder: Path) -> list[Problem]:
    """Reads a corpus, and makes sure that all its files exist."""
    problems = parse((folder / "expected.tsv").read_text(), folder)
    for problem in problems:
        for path in (*problem.sources, problem.ccl):
            if path and not path.is_file():
                raise SetupError(f"{path}: listed in expected.tsv, but there is no such file")
    return problems


def parse(text: str, folder: Path) -> list[Problem]:
    """Names a problem after its model's folder, or after its files where that is ambiguous."""
    problems = []
    for number, line in enumerate(text.splitlines(), start=1):
        fields = line.split("\t")
        if not line.strip() or (number == 1 and "status" in fields):
            continue
        try:
            problems.append(_parse_row(fields, folder))
        except ValueError as error:
            raise SetupError(f"{folder / 'expected.tsv'}:{number}: {error}") from error
    uses = Counter(problem.name for problem in problems)
    return [
        replace(problem, name="/".join([problem.name, *(path.stem for path in problem.sources)]))
        if uses[problem.name] > 1
        else problem
        for problem in problems
    ]


def _parse_row(fields: list[str], folder: Path) -> Problem:
    match fields:
        case [name, status]:
            model, ccl = folder / f"{name}.mzn", folder / f"{name}.ccl"
            problem = Problem(name, (model,), Status(status), ccl=ccl)
        case [path, data, status, objective]:
            problem = Problem(
                Path(path).parent.name or Path(path).stem,
                (folder / path,) if data == "-" else (folder / path, folder / data),
                Status(status),
                None if objective == "-" else int(objective),
            )
        case _:
            raise ValueError(f"expected 2 or 4 fields with tabs between, found {len(fields)}")
    if (problem.status is Status.OPTIMAL) != (problem.objective is not None):
        raise ValueError("an objective goes with the status `optimal`, and only with it")
    return problem
