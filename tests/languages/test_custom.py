import json
import re
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest

import g3p
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.languages.custom import CustomLanguage
from g3p.problems import Cases, load_cases
from g3p.problems.measures import DISTANCE_CAP, PENALTY, Measure
from g3p.registry.decorators import BUILT_IN
from tests.toy_problems import EXAMPLES, flags, interrupt, outcome

TICKETS = {
    "train": EXAMPLES / "regex/tickets.csv",
    "grammar": EXAMPLES / "regex/pattern.bnf",
    "evaluator": EXAMPLES / "regex/matching.py",
    "population": 30,
    "generations": 4,
    "seed": 1,
}
FOUR = Cases(tuple(([n],) for n in range(4)), ((0,),) * 4, ("list[int]",), ("int",))


def scorer(function, kind="distance"):
    return CustomLanguage(function, Measure(kind)).scorer(FOUR, ThreadPool())


def errors(function, programs=("p",), kind="distance"):
    everyone = np.arange(len(programs))
    return (
        scorer(function, kind)
        .errors(ProgramTexts.of(programs), everyone, np.array([3, 1]))
        .tolist()
    )


def matching(program, cases):
    return [bool(re.fullmatch(program, text)) != wanted for (text,), (wanted,) in cases]


def test_a_pattern_evolves_and_is_simplified_tested_and_saved_as_plain_text(tmp_path):
    settings = {**TICKETS, "population": 200, "generations": 200, "holdout": 0.25}
    result = g3p.run(**settings, out=tmp_path / "run")
    problem = json.loads((tmp_path / "run/problem.json").read_text())
    wrong = {
        part: sum(matching(result.program, zip(cases["inputs"], cases["outputs"], strict=True)))
        for part, cases in problem.items()
        if part in ("train", "test")
    }
    assert (result.solved, wrong["train"]) == (True, 0)
    assert result.success_simplified is (wrong["test"] == 0)
    assert result.size_simplified <= result.size
    assert result.native_share == 0
    assert (tmp_path / "run/solution.txt").read_text() == result.program
    assert not (tmp_path / "run/solution.py").exists()
    assert g3p.resume(tmp_path / "run") == result


def test_failing_a_test_case_is_no_success(tmp_path):
    (tmp_path / "test.csv").write_text("text,is a ticket\nAB-12,false\nAB-12,true\n")
    settings = {**TICKETS, "population": 200, "generations": 200, "test": tmp_path / "test.csv"}
    result = g3p.run(**settings)
    assert (result.solved, result.success, result.success_simplified) == (True, False, False)


@pytest.mark.parametrize(
    "strategy", [{kind: name} for kind in BUILT_IN for name in BUILT_IN[kind]], ids=str
)
def test_every_sampler_and_selector_works_with_an_evaluator(strategy):
    if strategy == {"selector": "novelty-lexicase"}:
        with pytest.raises(g3p.InputError, match="an evaluator gives only errors"):
            g3p.run(**TICKETS, **strategy)
        return
    result = g3p.run(**TICKETS, **strategy, keep_going=True)
    cases = load_cases(TICKETS["train"])
    wrong = sum(matching(result.program, zip(cases.inputs, cases.outputs, strict=True)))
    assert (result.generations, result.train_error, result.train_passed) == (4, wrong, 40 - wrong)


def test_threads_change_nothing_and_never_call_the_function():
    threads = set()

    def watching(program, cases):
        threads.add(threading.current_thread())
        return matching(program, cases)

    settings = {**TICKETS, "population": 200}
    assert g3p.run(**{**settings, "evaluator": watching}, threads=3) == g3p.run(
        **settings, threads=1
    )
    assert threads == {threading.current_thread()}


def test_a_run_resumes_with_the_folders_copy_of_the_evaluator(tmp_path):
    source = TICKETS["evaluator"].read_text().replace("def errors", "def score")
    (tmp_path / "task").mkdir()
    (tmp_path / "task/mine.py").write_text(source)
    settings = {**TICKETS, "evaluator": f"{tmp_path}/task/mine.py:score", "keep_going": True}
    g3p.run(**settings, out=tmp_path / "calm")
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=1)
    shutil.rmtree(tmp_path / "task")
    with pytest.raises(g3p.InputError, match="did not begin with an evaluator from Python"):
        g3p.resume(tmp_path / "run", evaluator=matching)
    g3p.resume(tmp_path / "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_a_function_from_python_is_given_again_to_resume(tmp_path):
    settings = {**TICKETS, "evaluator": matching, "keep_going": True}
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=1)
    with pytest.raises(g3p.InputError, match=r"g3p\.resume\(folder, evaluator=\.\.\.\)"):
        g3p.resume(tmp_path / "run")
    with pytest.raises(g3p.InputError, match="its evaluator was matching, not <lambda>"):
        g3p.resume(tmp_path / "run", evaluator=lambda program, cases: [])
    assert g3p.resume(tmp_path / "run", evaluator=matching) == g3p.run(**settings)


@pytest.mark.parametrize("form", [list, tuple, iter, np.array, lambda row: np.array(row, "f4")])
def test_errors_come_in_the_order_of_the_cases_in_any_sequence(form):
    assert errors(lambda program, cases: form([case.inputs[0][0] for case in cases])) == [[3, 1]]


def test_errors_are_kept_finite_and_pass_fail_makes_them_0_or_1():
    assert errors(lambda *_: [float("inf"), 10**400]) == [[DISTANCE_CAP] * 2]
    assert errors(lambda *_: [0.25, np.False_], kind="pass-fail") == [[1, 0]]


def test_a_program_error_fails_that_program_alone():
    def picky(program, cases):
        if program == "bad":
            raise g3p.ProgramError("no")
        return [0] * len(cases)

    assert errors(picky, ["bad", "good"]) == [[PENALTY] * 2, [0, 0]]


def test_clones_share_a_call_and_changing_the_cases_reaches_no_other():
    calls = []

    def destructive(program, cases):
        calls.append(program)
        return [cases.pop(0).inputs[0].pop() for _ in range(len(cases))]

    assert errors(destructive, ["a", "b", "a"]) == [[3, 1]] * 3
    assert calls == ["a", "b"]


def test_passes_are_counted_up_to_the_first_failure():
    counting = scorer(lambda program, cases: [case.inputs[0] == [int(program)] for case in cases])
    passes = counting.count_passes(
        ProgramTexts.of(list("01234")), np.arange(5), np.array([2, 0, 3, 1])
    )
    assert passes.tolist() == [1, 3, 0, 2, 4]


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "returned None"),
        (-0.5, "returned -0.5"),
        (float("nan"), "returned nan"),
        ("01", "returned '01'"),
        ({0: 1, 1: 1}, "returned {0: 1, 1: 1}"),
        ([0], "returned a list of 1, not 2"),
        ([0, -1], "returned -1 among them"),
        ([0, float("nan")], "returned nan among them"),
        ([0, "1"], "returned '1' among them"),
        ([0, None], "returned None among them"),
        (np.zeros((2, 1)), "returned [0.0] among them"),
    ],
)
def test_a_wrong_result_names_the_function_and_the_program(returned, message):
    def mine(program, cases):
        return returned

    with pytest.raises(g3p.InputError) as raised:
        errors(mine)
    assert "the evaluator mine must return one number" in str(raised.value)
    assert f"for the program 'p' it {message}" in str(raised.value)


@pytest.mark.parametrize(
    ("source", "more", "message"),
    [
        (
            "def errors(p, c):\n    return 1 / 0",
            {},
            "e.py:2: the evaluator errors failed on the pr",
        ),
        ("def errors(p, c):\n    raise SystemExit", {}, "raise g3p.ProgramError"),
        ("def errors(p, c):\n    yield missing", {}, "NameError"),
        ("def error(p, c): pass", {}, "no function errors(program, cases). Did you mean error?"),
        ("def errors(p): pass", {}, "must take two arguments"),
        ("import not_installed", {}, "e.py:1: ModuleNotFoundError"),
        ("", {"grammar": None}, "--evaluator needs the grammar of its language"),
        ("", {"helpers": "e.py"}, "--helpers is for the sandbox"),
        ("", {"max_loops": 5}, "--max-loops is for the sandbox"),
    ],
)
def test_an_exception_in_the_evaluator_stops_the_run(command, source, more, message):
    Path("e.py").write_text(source)
    settings = {**TICKETS, "evaluator": "e.py", **more}
    words = flags({name: value for name, value in settings.items() if value})
    assert message in command("run", *words, "--out=run", status=2).err
    assert not Path("run").exists()


def test_eval_asks_the_evaluator(command):
    words = ["eval", "p.txt", "--cases", TICKETS["train"], "--evaluator", TICKETS["evaluator"]]
    Path("p.txt").write_text("[A-Z]+-[0-9]+\n")
    assert "Passed 40 of 40" in command(*words).out
    Path("p.txt").write_text("(")
    assert "failed: missing )" in command(*words).out
