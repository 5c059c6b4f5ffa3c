"""A client for `tenon shell --json`: statements go down a pipe, and each gets one line back."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

Reply = dict[str, Any]


class TenonError(Exception):
    """A statement failed, and changed nothing; or the shell has ended."""


class Tenon:
    """A live network, in a process of its own. Use it in a `with` statement."""

    def __init__(self, *arguments: str, program: str = "tenon") -> None:
        """`arguments` are those of `tenon shell`, such as a model to start from."""
        command = [program, "shell", "--json", *arguments]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type is not None:
            self._process.kill()  # It may be in the middle of a long search.
        self._process.communicate()

    def run(self, statement: str) -> Reply:
        """Runs one statement, which needs no `;` at its end, and returns the reply."""
        statement = statement.strip().removesuffix(";")
        # With more statements or fewer than one, the replies would be out of step.
        if ";" in statement or statement.count("/*") > statement.count("*/"):
            raise ValueError(f"expected one statement, with no `;` or open comment: {statement}")
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(f"{statement}\n;\n")
        self._process.stdin.flush()
        line = self._process.stdout.readline()
        if not line:
            raise TenonError(f"the shell has ended with status {self._process.wait()}")
        reply: Reply = json.loads(line)
        if not reply["ok"]:
            raise TenonError(reply["error"]["message"])
        return reply

    def options(self, variable: str) -> list[Any]:
        """The values that `variable` has in some solution; for integers, as [first, last] runs."""
        return list(self.run(f"options {variable}")["domain"])

    def why(self, claim: str) -> list[str] | None:
        """The names of a minimal set of constraints that forces `claim`, if any does."""
        return self.run(f"why {claim}").get("because")

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Undoes the edits of a `with` block at its end."""
        self.run("push")
        try:
            yield
        except Exception:
            self.run("pop")
            raise
        self.run("pop")
