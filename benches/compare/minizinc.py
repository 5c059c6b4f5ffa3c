"""All that is asked of MiniZinc: finding solvers, compiling for them, confirming solutions."""

import hashlib
import json
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from answers import Answer, RunError, read_minizinc
from corpus import Problem, SetupError, Status
from process import complaint

OUTPUT_AS_DATA = ("--output-mode", "dzn", "--output-objective")
# A variable that the problem's data assigns is in the solution too: the two must then be equal.
CONFIRMING = ("-G", "std", "--allow-multiple-assignments")
TIMEOUT_SECONDS = 300


@dataclass(frozen=True)
class Configuration:
    """A solver as MiniZinc knows it. `library` is a digest of its library's content."""

    path: str
    executable: str
    standard_flags: tuple[str, ...]
    library: str


@dataclass(frozen=True)
class Compiled:
    """A problem's FlatZinc, with the specification that turns its solutions into data."""

    fzn: Path
    ozn: Path

    def maximises(self) -> bool:
        """Reads the direction from the solve item, which is the last."""
        return b" maximize " in self.fzn.read_bytes().rpartition(b"\nsolve ")[2]

    def read(self, output: str) -> Answer:
        """Interprets what a solver printed for this FlatZinc."""
        return read_minizinc(_minizinc("--ozn-file", self.ozn, stdin=output))


class MiniZinc:
    """The `minizinc` command, with a cache that several runs may share at once."""

    def __init__(self, cache: Path) -> None:
        self._cache = cache
        cache.mkdir(parents=True, exist_ok=True)

    @cached_property
    def _version(self) -> bytes:
        return _minizinc("--version").encode()

    def configuration(self, solver: str) -> Configuration:
        """Looks up a solver by its id, or by the path of its `.msc` file."""
        try:
            found = json.loads(_minizinc("--solver-json", solver))
        except RunError as error:
            raise SetupError(f"solver {solver}: {error}") from error
        resolved = found["extraInfo"]
        if "executable" not in resolved:
            raise SetupError(f"solver {solver}: it has no FlatZinc executable to measure")
        library = resolved.get("mznlib", "")
        if library.startswith("-G"):
            standard = json.loads(_minizinc("--config-dirs"))["mznStdlibDir"]
            library = Path(standard, library.removeprefix("-G"))
        return Configuration(
            resolved["configFile"],
            resolved["executable"],
            tuple(found.get("stdFlags", ())),
            digest_folder(Path(library)) if library else "",
        )

    def compile(self, problem: Problem, solver: Configuration) -> Compiled:
        """Compiles once for each content of model, data and library."""
        stem = self._entry(problem, solver.library)
        compiled = Compiled(stem.with_suffix(".fzn"), stem.with_suffix(".ozn"))
        if not (compiled.fzn.exists() and compiled.ozn.exists()):
            with tempfile.TemporaryDirectory(dir=self._cache) as scratch:
                fzn, ozn = Path(scratch, "model.fzn"), Path(scratch, "model.ozn")
                options = ("--compile", "--solver", solver.path, *OUTPUT_AS_DATA)
                _minizinc(*options, "--fzn", fzn, "--ozn", ozn, *problem.sources)
                ozn.replace(compiled.ozn)
                fzn.replace(compiled.fzn)
        return compiled

    def objection(self, problem: Problem, solution: str, objective: int | None) -> str | None:
        """Says what is wrong with a solution, by compiling the model with it as data.

        Only the standard library is used, so a fault in a solver's library cannot hide itself.
        MiniZinc's default solver completes the variables that are local to a constraint.
        """
        confirmed = self._entry(problem, f"{objective}\n{solution}").with_suffix(".confirmed")
        if confirmed.exists():
            return None
        with tempfile.TemporaryDirectory() as scratch:
            data = Path(scratch, "solution.dzn")
            data.write_text(solution)
            try:
                output = _minizinc(*CONFIRMING, *OUTPUT_AS_DATA, *problem.sources, data)
                verdict = read_minizinc(output)
            except RunError as error:
                return f"MiniZinc cannot confirm the solution: {error}"
        if verdict.status in (Status.UNSATISFIABLE, Status.UNKNOWN):
            return f"with the solution as data, MiniZinc finds the model {verdict.status}"
        if verdict.objective != objective:
            return f"the solution's objective is {verdict.objective}, not {objective}"
        confirmed.touch()
        return None

    def _entry(self, problem: Problem, variant: str) -> Path:
        sources = (path.read_bytes() for path in problem.sources)
        return self._cache / _digest([self._version, *sources, variant.encode()])


def digest_folder(folder: Path) -> str:
    """Depends on the names and contents of the files in a folder, and not on where it is."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return _digest(
        part for path in files for part in (bytes(path.relative_to(folder)), path.read_bytes())
    )


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _minizinc(*arguments: str | Path, stdin: str = "") -> str:
    try:
        done = subprocess.run(
            ["minizinc", *arguments],
            input=stdin,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise RunError(f"minizinc took more than {TIMEOUT_SECONDS} s") from error
    if done.returncode != 0:
        raise RunError(f"minizinc: {complaint(done.stderr)}")
    return done.stdout
