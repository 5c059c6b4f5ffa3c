"""Runs one whole process, and measures its wall time and peak memory."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

GRACE_SECONDS = 1.0


@dataclass(frozen=True)
class Finished:
    """`peak_kib` is missing when the process had to be killed."""

    code: int
    stdout: str
    stderr: str
    seconds: float
    peak_kib: int | None
    overran: bool


def measure(command: list[str], limit: float) -> Finished:
    """Runs a command that is meant to stop by itself after `limit` seconds.

    One that does not is interrupted after a period of grace, and killed after another.

    A child's `ru_maxrss` starts at the size of the process that forked it, so a child of this
    interpreter can never look smaller than the interpreter. GNU time is tiny: it forks instead.
    """
    with tempfile.TemporaryDirectory() as scratch:
        usage = Path(scratch, "usage")
        start = time.perf_counter()
        child = subprocess.Popen(
            ["time", "--quiet", "--format=%M", f"--output={usage}", *command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            start_new_session=True,
        )
        timers = [
            threading.Timer(limit + GRACE_SECONDS, _send, (child.pid, signal.SIGINT)),
            threading.Timer(limit + 2 * GRACE_SECONDS, _send, (child.pid, signal.SIGKILL)),
        ]
        try:
            for timer in timers:
                timer.start()
            stdout, stderr = child.communicate()
            seconds = time.perf_counter() - start
        finally:
            for timer in timers:
                timer.cancel()
            if child.poll() is None:
                _send(child.pid, signal.SIGKILL)
                child.wait()
        peak = usage.read_text().strip()
    overran = seconds >= limit + GRACE_SECONDS
    return Finished(child.returncode, stdout, stderr, seconds, int(peak) if peak else None, overran)


def fastest(command: list[str], limit: float, repeats: int) -> Finished:
    """The quickest of several runs. If one fails, this program ends with its complaint."""
    runs = [measure(command, limit) for _ in range(repeats)]
    for run in runs:
        if run.code != 0:
            raise SystemExit(f"{command[0]} failed: {complaint(run.stderr or run.stdout)}")
    return min(runs, key=lambda run: run.seconds)


def complaint(output: str) -> str:
    """The line of a program's output that best says what went wrong."""
    lines = [line.strip() for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if "error" in line.lower()]
    return (errors or lines or ["no message"])[0][:200]


def _send(group: int, signal_number: signal.Signals) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(group, signal_number)
