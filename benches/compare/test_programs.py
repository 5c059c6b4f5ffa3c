"""Tests that run other programs: MiniZinc with Gecode, and GNU time."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from corpus import Problem, Status
from minizinc import MiniZinc, digest_folder
from process import measure


@unittest.skipUnless(shutil.which("time"), "needs GNU time")
class ProcessTest(unittest.TestCase):
    def test_peak_memory_is_the_childs_own(self) -> None:
        ballast = b"x" * 100_000_000
        self.assertLess(measure(["true"], 60).peak_kib * 1024, len(ballast) / 10)
        hungry = measure([sys.executable, "-c", "b'x' * 50_000_000"], 60)
        self.assertGreater(hungry.peak_kib * 1024, 50_000_000)

    def test_a_process_that_will_not_stop_is_killed(self) -> None:
        run = measure(["sh", "-c", "trap '' INT; sleep 600"], 0.01)
        self.assertEqual((run.code, run.overran), (-9, True))


@unittest.skipUnless(shutil.which("minizinc") and shutil.which("time"), "needs MiniZinc, GNU time")
class MiniZincTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text)
        return path

    def compare(self, *arguments: str | Path) -> tuple[int, str]:
        command = [sys.executable, Path(__file__).parent, self.folder, *arguments]
        done = subprocess.run(
            [*command, "--cache", self.folder / "cache"], capture_output=True, text=True
        )
        return done.returncode, done.stdout + done.stderr

    def test_only_true_solutions_are_confirmed(self) -> None:
        model = self.write("m.mzn", "var 1..3: x; var 1..3: y; constraint x < y; solve maximize x;")
        problem, minizinc = Problem("m", (model,), Status.OPTIMAL, 2), MiniZinc(self.folder)
        self.assertIsNone(minizinc.objection(problem, "x = 1; y = 3;", 1))
        self.assertIn("objective is 1", minizinc.objection(problem, "x = 1; y = 3;", 2))
        self.assertIn("unsatisfiable", minizinc.objection(problem, "x = 2; y = 2;", 2))
        self.assertIsNotNone(minizinc.objection(problem, "x = 2; y = 4;", 2))

    def test_a_solution_may_repeat_the_data_but_not_change_it(self) -> None:
        sources = (
            self.write("m.mzn", "array[1..2] of var int: d;"),
            self.write("d.dzn", "d = [1, 2];"),
        )
        problem, minizinc = Problem("m", sources, Status.SATISFIABLE), MiniZinc(self.folder)
        self.assertIsNone(minizinc.objection(problem, "d = [1, 2];", None))
        self.assertIn("unsatisfiable", minizinc.objection(problem, "d = [1, 3];", None))

    def test_a_peer_is_checked_against_the_expected_optimum(self) -> None:
        self.write("m.mzn", "var 1..3: x; solve maximize x;")
        for objective, status in ((3, 0), (4, 1)):
            self.write("expected.tsv", f"m.mzn\t-\toptimal\t{objective}\n")
            code, output = self.compare("--solver", "gecode")
            self.assertEqual(code, status, output)

    def test_a_false_ccl_solution_fails_the_run(self) -> None:
        self.write("p.mzn", "array[0..1] of var 0..1: v; constraint v[0] != v[1];")
        self.write("p.ccl", "")
        self.write("expected.tsv", "p\tsatisfiable\n")
        for value, status in ((1, 0), (0, 1)):
            reply = f'{{"status": "satisfiable", "solutions": [{{"v0": [0], "v1": [{value}]}}]}}'
            tenon = self.write("tenon", f"#!/bin/sh\necho '{reply}'\n")
            tenon.chmod(0o755)
            code, output = self.compare("--tenon", tenon)
            self.assertEqual((code, "wrong: Tenon on p" in output), (status, status == 1), output)

    def test_a_librarys_digest_follows_its_content(self) -> None:
        self.write("a.mzn", "1")
        before = digest_folder(self.folder)
        self.write("a.mzn", "2")
        self.assertNotEqual(digest_folder(self.folder), before)
        self.write("a.mzn", "1")
        self.assertEqual(digest_folder(self.folder), before)
