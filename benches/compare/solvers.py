"""How each kind of solver is run on a problem, and how the run is judged."""

import json
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Protocol

from answers import Answer, RunError, contradiction, is_final, read_tenon
from corpus import Problem, SetupError
from minizinc import Compiled, Configuration, MiniZinc
from process import Finished, complaint, measure
from results import TENON, Result, Verdict

TENON_LIMIT_REACHED = 3

# What a command that times itself may take besides, to start and to build its model.
UNTIMED_SECONDS = 120

# Solvers keep their own clocks, which may run slightly ahead of ours.
EARLIEST_TIMEOUT = 0.9


@dataclass(frozen=True)
class Job:
    """A command to be timed, with all that is needed to understand its output."""

    command: list[str]
    read: Callable[[str], Answer]
    maximising: bool = False
    normal_exits: tuple[int, ...] = (0,)
    # For a command that times itself: how to read the time that counts from its output.
    clock: Callable[[str], float] | None = None


class Solver(Protocol):
    """One column of the comparison."""

    label: str

    def prepare(self, problem: Problem, limit: float) -> Job:
        """Does the work that is not timed."""


class Peer:
    """A MiniZinc solver, given as `ID` or `ID:FLAGS`."""

    def __init__(self, specification: str, minizinc: MiniZinc) -> None:
        solver, _, flags = specification.partition(":")
        self.label = f"{Path(solver).name} {flags}".strip()
        self._flags = shlex.split(flags)
        self._minizinc = minizinc
        self._configuration = minizinc.configuration(solver)

    def prepare(self, problem: Problem, limit: float) -> Job:
        """Compiles the problem with the solver's library."""
        solver = self._configuration
        compiled = self._minizinc.compile(problem, solver)
        timing = _time_flag(limit) if "-t" in solver.standard_flags else []
        return _flatzinc_job([solver.executable, *self._flags, *timing], compiled)


class CpSat:
    """One worker of CP-SAT, on problems in CCL. Only its solving is timed."""

    label = "CP-SAT"

    def __init__(self, python: str) -> None:
        self._python = python

    def prepare(self, problem: Problem, limit: float) -> Job:
        """There is nothing to compile."""
        if not problem.ccl:
            raise SetupError(f"{problem.name}: CP-SAT is run only on problems in CCL")
        script = Path(__file__).with_name("cp_sat.py")
        command = [self._python, str(script), str(problem.ccl), f"{limit:g}"]
        return Job(command, read_tenon, clock=lambda text: json.loads(text)["seconds"])


class Tenon:
    """Reads CCL where the problem has it, and is otherwise a MiniZinc solver like any other."""

    def __init__(
        self, binary: Path, flags: str, minizinc: MiniZinc, scratch: Path, threads: int = 1
    ) -> None:
        if not binary.is_file():
            raise SetupError(f"{binary}: no such file")
        self.label = TENON if threads == 1 else f"{TENON}, {threads} threads"
        self._threads = str(threads)
        self._binary = str(binary.resolve())
        self._flags = shlex.split(flags)
        self._minizinc = minizinc
        self._scratch = scratch

    def prepare(self, problem: Problem, limit: float) -> Job:
        """Compiles the problem with Tenon's library, unless it is given in CCL."""
        if problem.ccl:
            options = ["--json", "--time-limit", f"{limit:g}", "--threads", self._threads]
            command = [self._binary, "solve", str(problem.ccl), *options, *self._flags]
            return Job(command, read_tenon, normal_exits=(0, TENON_LIMIT_REACHED))
        compiled = self._minizinc.compile(problem, self._configuration)
        command = [self._binary, "fzn", "-p", self._threads, *self._flags, *_time_flag(limit)]
        return _flatzinc_job(command, compiled, (0, TENON_LIMIT_REACHED))

    @cached_property
    def _configuration(self) -> Configuration:
        command = [self._binary, "minizinc", "install", "--dir", str(self._scratch)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise SetupError(f"{shlex.join(command)}: {complaint(done.stderr)}")
        return self._minizinc.configuration(str(self._scratch / "tenon.msc"))


def attempt(solver: Solver, problem: Problem, limit: float, checker: MiniZinc | None) -> Result:
    """Times one solver on one problem. Only the solver's own process is timed."""
    try:
        job = solver.prepare(problem, limit)
    except RunError as error:
        return Result(Verdict.ERROR, note=str(error))
    run = measure(job.command, limit + UNTIMED_SECONDS if job.clock else limit)
    if job.clock and run.code == 0:
        run = replace(run, seconds=job.clock(run.stdout), peak_kib=None)
    try:
        verdict, note = judge(job, run, problem, limit, checker)
    except RunError as error:
        verdict, note = Verdict.ERROR, str(error)
    return Result(verdict, run.seconds, run.peak_kib, note)


def judge(
    job: Job, run: Finished, problem: Problem, limit: float, checker: MiniZinc | None
) -> tuple[Verdict, str]:
    """Gives the verdict on a run, with a note where it needs one."""
    if run.code not in job.normal_exits:
        if run.overran:
            return Verdict.TIMEOUT, "ran past its limit, and was stopped"
        raise RunError(f"exit status {run.code}: {complaint(run.stderr or run.stdout)}")
    answer = job.read(run.stdout)
    fault = contradiction(problem, answer, job.maximising)
    if not fault and checker and answer.solution is not None:
        fault = checker.objection(problem, answer.solution, answer.objective)
    if fault:
        return Verdict.WRONG, fault
    if is_final(answer) and run.seconds <= limit:
        return Verdict.SOLVED, ""
    if run.seconds < EARLIEST_TIMEOUT * limit:
        raise RunError(f"stopped early with no final answer: {complaint(run.stderr)}")
    return Verdict.TIMEOUT, "ran past its limit" if run.overran else ""


def _time_flag(limit: float) -> list[str]:
    return ["-t", str(round(limit * 1000))]


def _flatzinc_job(command: list[str], compiled: Compiled, exits: tuple[int, ...] = (0,)) -> Job:
    return Job([*command, str(compiled.fzn)], compiled.read, compiled.maximises(), exits)
