"""Proves generated problems unsatisfiable: alone, with one worker, and with several.

Prints the speed-ups, and the sizes and times of parts.
It starts its own `nats-server`, and needs a free core for each worker.

Exit status: 1 if the answers differ, or a run ends without one.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from problems import FAMILIES, OBJECTIVE

PART_FIGURES = (
    "parts",
    "median_part_seconds",
    "longest_part_seconds",
    "mean_part_bytes",
    "mean_report_bytes",
    "model_bytes",
    "loading_seconds",
)


@dataclass(frozen=True)
class Run:
    status: str
    seconds: float
    figures: dict[str, float]


@contextmanager
def started(command: list[str], folder: Path, ready: str) -> Iterator[str]:
    """Runs a process for the length of the block, which gets its log once that holds `ready`."""
    environment = {**os.environ, "PATH": f"{os.environ.get('PATH', '')}:/usr/sbin"}
    with tempfile.NamedTemporaryFile(dir=folder) as log:
        process = subprocess.Popen(command, stderr=log, env=environment)
        try:
            while ready not in (text := Path(log.name).read_text()):
                if process.poll() is not None:
                    sys.exit(f"{command[0]} ended: {text}")
                time.sleep(0.01)
            yield text
        finally:
            process.kill()
            process.wait()


def solve(tenon: str, model: Path, limit: float, workers: int) -> Run:
    """Times the whole process. With no workers, it is a plain `tenon solve`."""
    command = [
        tenon,
        "solve",
        str(model),
        "--json",
        "--stats",
        "--conflict",
        "none",
        "--time-limit",
        str(limit),
    ]
    with ExitStack() as stack:
        if workers:
            store = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            server = ["nats-server", "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", str(store)]
            log = stack.enter_context(started(server, store, "Server is ready"))
            nats = ["--nats", "nats://" + re.findall(r"client connections on (\S+)", log)[0]]
            for _ in range(workers):
                stack.enter_context(started([tenon, "worker", *nats], store, "ready"))
            command += nats
        began = time.perf_counter()
        answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
        return Run(
            answer.get("status", "unknown"),
            time.perf_counter() - began,
            answer.get("statistics", {}),
        )


def pose(tenon: str, model: Path, limit: float, text: str) -> None:
    """Writes the problem. An objective gives way to a demand for better than the best found."""
    model.write_text(text)
    if OBJECTIVE in text:
        command = [tenon, "solve", str(model), "--json", "--threads", "2", f"--time-limit={limit}"]
        best = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        model.write_text(text.replace(OBJECTIVE, f"constraint cost < {best['objective']};"))


def row(*cells: object) -> None:
    print(
        "| "
        + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
        + " |",
        flush=True,
    )


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*("---" for _ in names))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", help="the path of the binary")
    parser.add_argument(
        "--scale",
        type=float,
        default=1.0,
        help="about how many times the usual work a problem takes",
    )
    parser.add_argument("--family", action="append", choices=FAMILIES, help="the default is all")
    parser.add_argument("--seed", type=int, action="append", help="the defaults are 0 and 1")
    parser.add_argument("--workers", type=int, default=2, help="how many to compare with one")
    parser.add_argument("--limit", type=float, default=120.0, help="seconds for each run")
    args = parser.parse_args()

    shared: dict[str, Run] = {}
    speed_ups, agree = [], True
    heading(
        "Problem",
        "Answer",
        "Alone, s",
        "1 worker, s",
        f"{args.workers} workers, s",
        "Speed-up",
        "1 worker / alone",
    )
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "model.tenon"
        for family in args.family or FAMILIES:
            for seed in args.seed or (0, 1):
                pose(args.tenon, model, args.limit, FAMILIES[family](seed, args.scale))
                alone, one, many = (
                    solve(args.tenon, model, args.limit, count) for count in (0, 1, args.workers)
                )
                agree &= alone.status == one.status == many.status != "unknown"
                name, speed_up = f"{family} {seed}", one.seconds / many.seconds
                row(
                    name,
                    many.status,
                    alone.seconds,
                    one.seconds,
                    many.seconds,
                    speed_up,
                    one.seconds / alone.seconds,
                )
                shared[name] = many
                speed_ups.append(speed_up)
    print(f"\nGeometric mean of the speed-ups: {statistics.geometric_mean(speed_ups):.2f}")

    heading("Problem", *PART_FIGURES, "Workers busy", "Serving a request, µs")
    for name, run in shared.items():
        if "parts" in run.figures:
            busy = run.figures["all_parts_seconds"] / (args.workers * run.seconds)
            serving = round(1e6 * run.figures["serving_seconds"] / run.figures["requests"])
            row(name, *(run.figures[figure] for figure in PART_FIGURES), f"{busy:.0%}", serving)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
