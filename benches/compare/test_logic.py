"""Tests of all that needs no other program."""

import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import corpus
from answers import Answer, RunError, contradiction, read_minizinc, read_tenon
from corpus import Problem, SetupError, Status
from plot import Plot
from process import Finished
from results import Column, Result, Verdict, best_of, memory_ratio, restore, save, time_ratio
from solvers import Job, judge
from table import Table

OPTIMUM_OF_7 = Problem("p", (), Status.OPTIMAL, 7)
TIMEOUT = Result(Verdict.TIMEOUT, 10.0)
ERROR = Result(Verdict.ERROR, 0.001, 10, "it broke")


def solved(seconds: float, peak_kib: int | None = None) -> Result:
    return Result(Verdict.SOLVED, seconds, peak_kib)


def column(label: str, **results: Result) -> Column:
    return Column(label, 10.0, results)


class CorpusTest(unittest.TestCase):
    def test_both_forms_of_row_are_read(self) -> None:
        text = "model\tdata\tstatus\tobjective\na/m.mzn\t-\toptimal\t-3\nq\tsatisfiable\n"
        expected = [
            Problem("a", (Path("c/a/m.mzn"),), Status.OPTIMAL, -3),
            Problem("q", (Path("c/q.mzn"),), Status.SATISFIABLE, ccl=Path("c/q.ccl")),
        ]
        self.assertEqual(corpus.parse(text, Path("c")), expected)

    def test_problems_of_one_family_get_different_names(self) -> None:
        text = "a/m.mzn\ta/1.dzn\toptimal\t3\na/m.mzn\ta/2.dzn\toptimal\t4\n"
        self.assertEqual([each.name for each in corpus.parse(text, Path())], ["a/m/1", "a/m/2"])

    def test_a_bad_row_is_an_error_with_its_line(self) -> None:
        for row in ("q", "q\tmaybe", "q\toptimal", "m\t-\toptimal\tx", "m\t-\tsatisfiable\t1"):
            with self.subTest(row), self.assertRaisesRegex(SetupError, "expected.tsv:2: "):
                corpus.parse(f"p\tsatisfiable\n{row}\n", Path())


class AnswerTest(unittest.TestCase):
    def test_the_last_whole_solution_counts(self) -> None:
        text = "x = 1;\n_objective = 9;\n----------\n% note\nx = 2;\n_objective = -8;\n----------\n"
        self.assertEqual(read_minizinc(text + "x = 3;"), Answer(Status.SATISFIABLE, "x = 2;", -8))
        self.assertEqual(read_minizinc(text + "=========="), Answer(Status.OPTIMAL, "x = 2;", -8))

    def test_ccl_variables_become_an_array_in_order(self) -> None:
        text = '{"status": "satisfiable", "solutions": [{"v1": [5], "c": [3, 5], "v0": ["3"]}]}'
        self.assertEqual(read_tenon(text).solution, "v = array1d(0..1, [3, 5]);")

    def test_unreadable_answers_are_errors(self) -> None:
        for text in ("", "[]", '{"status": "satisfiable", "solutions": [{"v1": [5]}]}'):
            with self.subTest(text), self.assertRaises(RunError):
                read_tenon(text)

    def test_objectives_are_compared_in_the_right_direction(self) -> None:
        for status, objective, maximising, wrong in (
            (Status.OPTIMAL, 7, False, False),
            (Status.OPTIMAL, 8, False, True),
            (Status.SATISFIABLE, 8, False, False),
            (Status.SATISFIABLE, 8, True, True),
            (Status.SATISFIABLE, 6, False, True),
            (Status.SATISFIABLE, 6, True, False),
            (Status.SATISFIABLE, None, True, True),
            (Status.UNSATISFIABLE, None, True, True),
            (Status.UNKNOWN, None, True, False),
        ):
            with self.subTest(status=status, objective=objective, maximising=maximising):
                fault = contradiction(OPTIMUM_OF_7, Answer(status, "", objective), maximising)
                self.assertEqual(fault is not None, wrong)


class VerdictTest(unittest.TestCase):
    OPTIMAL = "_objective = 7;\n----------\n==========\n"

    def verdict(self, output: str, seconds: float, code: int = 0) -> Verdict:
        run = Finished(code, output, "", seconds, None, overran=seconds >= 11)
        return judge(Job([], read_minizinc), run, OPTIMUM_OF_7, 10.0, None)[0]

    def test_only_a_proof_in_time_solves(self) -> None:
        self.assertIs(self.verdict(self.OPTIMAL, 9.9), Verdict.SOLVED)
        self.assertIs(self.verdict(self.OPTIMAL, 10.1), Verdict.TIMEOUT)
        self.assertIs(self.verdict("_objective = 7;\n----------\n", 10.0), Verdict.TIMEOUT)
        self.assertIs(self.verdict("", 12.0, code=-9), Verdict.TIMEOUT)

    def test_a_wrong_answer_is_wrong_even_when_late(self) -> None:
        self.assertIs(self.verdict("=====UNSATISFIABLE=====", 10.5), Verdict.WRONG)

    def test_a_failure_is_never_a_timeout(self) -> None:
        for case in ((self.OPTIMAL, 1.0, 139), ("=====ERROR=====", 10.0), ("", 0.2), ("", 10.0, 1)):
            with self.subTest(case), self.assertRaises(RunError):
                self.verdict(*case)


class ResultsTest(unittest.TestCase):
    def test_mean_time_is_shifted_and_counts_no_answer_twice(self) -> None:
        mean = column("a", p=solved(0.9), q=TIMEOUT).mean_time(["p", "q"])
        self.assertAlmostEqual(mean, 20.1**0.5 - 0.1)

    def test_the_best_peer_is_chosen_on_each_problem(self) -> None:
        first = column("a", p=solved(2), q=ERROR, r=ERROR)
        second = column("b", p=solved(1), q=TIMEOUT, r=ERROR)
        best = best_of("best", [first, second], "pqr")
        self.assertEqual(best.results, {"p": solved(1), "q": TIMEOUT, "r": ERROR})

    def test_errors_cost_the_subject_and_are_no_win_for_it(self) -> None:
        sound, broken = column("a", p=solved(1), q=solved(1)), column("b", p=solved(1), q=ERROR)
        self.assertAlmostEqual(time_ratio(sound, broken), 1)
        self.assertAlmostEqual(time_ratio(broken, sound), (1.1 * 20.1) ** 0.5 - 0.1)

    def test_the_memory_ratio_is_a_median(self) -> None:
        ours = column("a", p=solved(1, 10), q=solved(1, 20), r=solved(1, 900), s=solved(1, 900))
        theirs = column("b", p=solved(1, 10), q=solved(1, 10), r=solved(1, 10), s=ERROR)
        self.assertEqual(memory_ratio(ours, theirs), 2)

    def test_a_saved_run_is_restored(self) -> None:
        columns = [column("a -f", p=solved(0.25, 100), q=ERROR), column("b", p=TIMEOUT)]
        with tempfile.TemporaryDirectory() as folder:
            save(Path(folder, "run.tsv"), columns)
            self.assertEqual(restore(Path(folder, "run.tsv")), columns)

    def test_a_saved_run_is_marked_and_kept_out_of_the_best_peer(self) -> None:
        peers = [column("a", p=solved(4)), column("b", p=solved(2))]
        table = Table(["p"], column("Tenon", p=solved(1)), peers, [column("c", p=solved(0.1))])
        self.assertEqual(table.header().split()[-4:], ["c*", "/", "best", "peer"])
        self.assertEqual(table.row("p").split()[-1], "0.500")
        self.assertIn("Not of this run", "\n".join(table.summary()))

    def test_tenon_on_more_threads_is_no_peer(self) -> None:
        others = [column("Tenon, 2 threads", p=solved(0.1))]
        others += [column("a", p=solved(4)), column("b", p=solved(2))]
        table = Table(["p"], column("Tenon", p=solved(1)), others, [])
        self.assertEqual(table.row("p").split()[-1], "0.500")

    def test_a_curve_rises_once_for_each_solved_problem(self) -> None:
        svg = Plot([column("a<b", p=solved(1), q=TIMEOUT, r=solved(0.01))]).svg()
        elements = list(ElementTree.fromstring(svg))
        self.assertEqual(elements[-2].get("d"), "M50 295H155V207H365V118H470")
        self.assertEqual(elements[-1].text, "a<b: 2")
