"""Random job shops, written once with events and once in MiniZinc."""

import itertools
import random
from dataclasses import dataclass

MINIZINC_MODEL = """\
include "disjunctive.mzn";
array[TASK] of var 0..horizon: start;
var 0..horizon: makespan;
constraint forall(t in TASK where t mod machines != 0)(start[t] + duration[t] <= start[t + 1]);
constraint forall(t in TASK where t mod machines = 0)(start[t] + duration[t] <= makespan);
constraint forall(m in 0..machines - 1)(disjunctive(
    [start[t] | t in TASK where machine[t] = m], [duration[t] | t in TASK where machine[t] = m]));
solve :: int_search(start, smallest, indomain_min) minimize makespan;
"""


@dataclass(frozen=True)
class Task:
    """One visit of a job to a machine."""

    name: str
    machine: int
    duration: int


@dataclass(frozen=True)
class JobShop:
    """Each job visits every machine once, in its own order."""

    jobs: list[list[Task]]

    @staticmethod
    def generate(jobs: int, machines: int, seed: int) -> "JobShop":
        """Random orders, and durations from 1 to 99, as in Taillard's instances."""
        rng = random.Random(seed)
        orders = [rng.sample(range(machines), machines) for _ in range(jobs)]
        return JobShop(
            [
                [Task(f"job{job}_on{machine}", machine, rng.randint(1, 99)) for machine in order]
                for job, order in enumerate(orders)
            ]
        )

    @property
    def tasks(self) -> list[Task]:
        """Job after job."""
        return [task for job in self.jobs for task in job]

    @property
    def horizon(self) -> int:
        """The time that the tasks take one after another."""
        return sum(task.duration for task in self.tasks)

    def as_tenon(self) -> str:
        """Events and Allen's relations only: the solver has to find the machines."""
        lines = [f"event {t.name}: window(0, {self.horizon}, {t.duration});" for t in self.tasks]
        for job in self.jobs:
            for a, b in itertools.pairwise(job):
                lines.append(f"constraint allen({a.name}, {{b, m}}, {b.name});")
        for a, b in itertools.combinations(self.tasks, 2):
            if a.machine == b.machine:
                lines.append(f"constraint allen({a.name}, {{b, m, bi, mi}}, {b.name});")
        ends = ", ".join(f"{job[-1].name}.end" for job in self.jobs)
        return "\n".join([*lines, f"minimize max([{ends}]);", ""])

    def as_minizinc(self) -> str:
        """One `disjunctive` for each machine."""
        return (
            f"int: machines = {len(self.jobs[0])};\n"
            f"int: horizon = {self.horizon};\n"
            f"set of int: TASK = 1..{len(self.tasks)};\n"
            f"array[TASK] of int: machine = {[task.machine for task in self.tasks]};\n"
            f"array[TASK] of int: duration = {[task.duration for task in self.tasks]};\n"
            f"{MINIZINC_MODEL}"
        )
