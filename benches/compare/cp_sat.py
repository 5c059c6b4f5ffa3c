"""Solves one binary problem with one worker of CP-SAT, and prints an answer like Tenon's.

    cp_sat.py FILE.ccl SECONDS

It knows only the CCL of a binary corpus: variables over a range, inequalities between them, and
lists of pairs whose slots equal them. `seconds` in the answer is the time of solving alone.
"""

import importlib
import json
import re
import sys
import time
from typing import Any
from xml.etree import ElementTree

STATUSES = {"OPTIMAL": "satisfiable", "INFEASIBLE": "unsatisfiable", "UNKNOWN": "unknown"}


def numbers(text: str) -> list[int]:
    """All the integers in an attribute."""
    return [int(digits) for digits in re.findall(r"-?\d+", text)]


def state(document: ElementTree.Element, model: Any) -> dict[str, Any]:
    """Adds the document to the model. Returns the variables by their names."""
    variables: dict[str, Any] = {}
    pairs: dict[str, list[tuple[int, int]]] = {}
    for variable in document.iter("CSP-variable"):
        name = variable.attrib["Name"]
        if (span := variable.find(".//CSP-range")) is not None:
            variables[name] = model.new_int_var(*numbers(span.attrib["Range"]), name)
        else:
            (listed,) = variable.iter("List-values")
            cells = numbers(listed.attrib["Values"])
            pairs[name] = list(zip(cells[::2], cells[1::2], strict=True))
    scopes: dict[str, dict[int, Any]] = {name: {} for name in pairs}
    for relation in document.iter("CSP-relation"):
        left, right = relation.attrib["Variables"].split()
        match relation.attrib["Relation-type"].rpartition("-")[2], right in pairs:
            case "Inequality", False:
                model.add(variables[left] != variables[right])
            case "Equality", True:
                scopes[right][numbers(relation.attrib["Indices"])[1]] = variables[left]
            case _:
                sys.exit(f"error: not a relation of a binary corpus: {relation.attrib}")
    for name, scope in scopes.items():
        model.add_allowed_assignments([scope[1], scope[2]], pairs[name])
    return variables


def main(path: str, limit: float) -> None:
    """Prints one line of JSON."""
    cp_model = importlib.import_module("ortools.sat.python.cp_model")
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = state(ElementTree.parse(path).getroot(), model)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, limit
    start = time.perf_counter()
    status = STATUSES[solver.status_name(solver.solve(model))]
    answer: dict[str, object] = {"status": status, "seconds": time.perf_counter() - start}
    if status == "satisfiable":
        answer["solutions"] = [{name: [solver.value(x)] for name, x in variables.items()}]
    print(json.dumps(answer))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
