"""What a run returns, and what it says when something is wrong with that."""

import json
import pickle
import re
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import g3p
from g3p.errors import G3PWarning
from g3p.problems import load_problem
from tests.shared import SHARED, needs_shared
from tests.toy_problems import easy, flags, impossible, task

FAULTS = SHARED / "samples/faults"
SUMS = g3p.Cases(inputs=[(1, 2), (3, 4), (5, 9)], outputs=[3, 7, 14])
pytestmark = pytest.mark.filterwarnings("ignore:about .* executions failed")


@pytest.fixture
def fault(command, tmp_path, monkeypatch):
    def run(name, words):
        monkeypatch.chdir(FAULTS / name)
        printed = command("run", *words.split(), "--seed", 1, "--out", tmp_path / "run")
        return printed, g3p.resume(tmp_path / "run")

    return run


def evaluated(command, *words):
    return json.loads(command("eval", *words, "--json").out)


@needs_shared
def test_the_result_is_no_worse_than_the_program_it_started_from(fault, command):
    words = "--train noisy.csv --grammar g.bnf --start-from known.txt --generations 50"
    result = fault("best-lost", words)[1]
    known = evaluated(command, "known.txt", "--cases", "noisy.csv")["total_error"]
    assert result.train_error <= known * (1 + 1e-12) < 46.9


@pytest.mark.parametrize("restart", [0, 4])
@pytest.mark.parametrize("seed", range(3))
def test_the_result_is_no_worse_than_any_generations_best(tmp_path, seed, restart):
    def wanted(x):
        return 3 * x * x % 41

    seen, more = [], {"sampler": "random:rate=0.1", "errors": "distance", "restart": restart}
    result = g3p.run(**task(tmp_path, wanted, seed=seed, elites=0, **more), callback=seen.append)
    bests = [c.programs[np.lexsort([c.sizes, c.errors.sum(axis=1)])[0]] for c in seen]
    totals = [
        sum(abs(eval(best.removeprefix("res0 = "), {"in0": x}) - wanted(x)) for x in range(20))
        for best in bests
    ]
    assert sum(abs(result.function(x) - wanted(x)) for x in range(20)) == result.train_error
    assert result.train_error <= min(totals) < totals[-1] + 1


@needs_shared
def test_a_score_of_the_whole_set_is_solved_and_eval_agrees(fault, command):
    words = "--train d.csv --grammar g.bnf --evaluator f1.py --sampler all --generations 20"
    result = fault("whole-set-score", words)[1]
    assert (result.solved, result.program) == (True, "x > 16")
    solution = result.folder / "solution.txt"
    assert evaluated(command, solution, "--cases", "d.csv", "--evaluator", "f1.py")["passed"] == 20


@pytest.mark.parametrize("as_list", [False, True])
def test_an_evaluator_with_one_score_always_gets_every_case_in_order(as_list):
    calls = []

    def rank_error(program, cases):
        calls.append([case.inputs[0] for case in cases])
        outputs = [eval(program, {"x": case.inputs[0]}) for case in cases]
        score = np.float64(np.abs(np.diff(outputs) - 3).mean())
        return [score] * len(cases) if as_list else score

    cases = g3p.Cases(inputs=list(range(9)), outputs=[0] * 9)
    settings = {"sampler": "all", "population": 20, "generations": 30, "seed": 1}
    result = g3p.run(
        train=cases,
        test=cases,
        grammar="<e> ::= x | 1 | <e> + <e>",
        evaluator=rank_error,
        **settings,
    )
    assert (result.solved, result.success, result.program.count("x")) == (True, True, 3)
    assert {tuple(call) for call in calls} == {tuple(range(9))}
    with pytest.raises(g3p.InputError, match="only the run's evaluator"):
        _ = result.function


@needs_shared
def test_the_program_as_found_is_kept_and_named(fault, command):
    printed, result = fault("simplify", "--train tr.csv --test te.csv --grammar g.bnf")
    found = result.folder / "as-found.py"
    assert (result.success, result.success_simplified) == (True, False)
    assert f"That program is {found}" in printed.out
    assert evaluated(command, found, "--cases", "te.csv")["passed"] == 3 > result.test_passed


def test_no_simplify_makes_the_program_as_found_the_result(command, tmp_path):
    command("run", *flags(easy(tmp_path, seed=3)), "--out", "usual")
    command("run", *flags(easy(tmp_path, seed=3)), "--out", "plain", "--no-simplify")
    usual, plain = g3p.resume("usual"), g3p.resume("plain")
    assert usual.size_simplified < usual.size == plain.size_simplified
    assert plain.program == Path("usual/as-found.py").read_text() == usual.as_found


@needs_shared
def test_a_helper_that_always_raises_is_named(fault):
    printed, _ = fault("helper-bug", "--train t.csv --helpers h.py --generations 10")
    assert re.search(r"h.py:3: the helper squash failed .* NameError: name 'x1'", printed.err)


def test_a_helper_with_a_bug_in_one_branch_is_named_and_one_with_a_domain_is_not(tmp_path):
    (tmp_path / "h.py").write_text(
        "def typo(x):\n    return y if x == 3 else x\ndef inverse(x):\n    return 6 // (x - 3)"
    )
    settings = impossible(tmp_path, helpers=tmp_path / "h.py", sampler="all")
    with pytest.warns(G3PWarning) as caught:
        g3p.run(**settings | {"grammar": "<e> ::= typo(in0) | inverse(in0) | <e> + <e>"})
    [message] = [str(each.message) for each in caught if "the helper" in str(each.message)]
    assert "h.py:2: the helper typo failed" in message


@needs_shared
def test_a_program_that_runs_beats_one_that_raises(fault):
    result = fault("crash-best", "--train d.csv --grammar g.bnf --generations 5")[1]
    assert (result.train_failed, result.function([1, 2])) == (0, 2)


def test_a_tie_goes_to_fewer_failures_before_size_and_the_summary_says_why(command):
    Path("g.bnf").write_text("<e> ::= 1 // 0 | in0[9] | <a>\n<a> ::= <b>\n<b> ::= 7 // (in0 - 1)")
    Path("d.csv").write_text("x,y\n1,50\n2,60\n3,70")
    printed = command(
        "run", "--train=d.csv", "--test=d.csv", "--grammar=g.bnf", "--generations=3", "--seed=1"
    )
    assert "It gives no output on 1 training case, mostly with ZeroDivisionError" in printed.out
    assert "It gives no output on 1 test case." in printed.out


def test_a_run_in_which_most_executions_fail_says_so():
    with pytest.warns(G3PWarning, match=r"about \d+% of .* failed.* IndexError: list index"):
        cases = g3p.Cases(inputs=[([n] * (1 + 3 * (n == 0)),) for n in range(9)], outputs=[-1] * 9)
        g3p.run(train=cases, grammar="<e> ::= in0[2] | in0[3]", generations=2, population=10)


def test_test_scores_are_given_without_a_solution(tmp_path, command):
    result = g3p.run(**impossible(tmp_path, errors="distance"), out="run")
    for inputs, scores in ((range(20), result.train_scores), (range(20, 30), result.test_scores)):
        expected = np.array([(x, 2 * x, x + 1, x * x, -1)[x % 5] for x in inputs])
        misses = np.array([result.function(x) for x in inputs]) - expected
        assert scores == pytest.approx(
            {
                "accuracy": np.mean(misses == 0),
                "mae": np.abs(misses).mean(),
                "rmse": np.sqrt(np.mean(misses**2)),
                "r2": 1 - np.sum(misses**2) / np.sum((expected - expected.mean()) ** 2),
            }
        )
    assert (result.test_passed, result.test_error) == ((misses == 0).sum(), np.abs(misses).sum())
    assert not result.solved and "Test scores: R²" in command("resume", "run").out


def test_a_result_stored_without_the_new_keys_has_none(tmp_path):
    g3p.run(**easy(tmp_path), out=tmp_path / "run")
    stored = json.loads((tmp_path / "run/result.json").read_text())
    old = dict(list(stored.items())[: list(stored).index("ended_by")])
    (tmp_path / "run/result.json").write_text(json.dumps(old))
    result = g3p.resume(tmp_path / "run")
    assert (result.test_passed, result.test_scores, result.function(50)) == (None, None, 101)


@pytest.mark.parametrize("problem", ["find-pair", "grade", "fizz-buzz", "count-odds"])
@pytest.mark.parametrize("system", ["grammar", "push"])
def test_the_function_passes_what_the_result_says(problem, system):
    more = {"step_limit": 50} if system == "push" else {}
    result = g3p.run(problem, system=system, population=100, generations=3, seed=1, **more)
    train, passed, failed = load_problem(problem).train, 0, 0
    for inputs, outputs in zip(train.inputs, train.outputs, strict=True):
        try:
            passed += result.function(*inputs) == (outputs if len(outputs) > 1 else outputs[0])
        except g3p.ProgramError:
            failed += 1
    assert (passed, failed) == (result.train_passed, result.train_failed)


def test_the_population_is_the_last_generation_best_first_even_from_a_folder(tmp_path):
    seen = []
    result = g3p.run(**impossible(tmp_path), out=tmp_path / "run", callback=seen.append)
    last = seen[-1]
    rows = sorted(zip(last.errors.sum(axis=1), last.sizes, range(12), strict=True))
    expected = [(last.programs[n], size, last.errors[n].tolist()) for _, size, n in rows]
    for each in (result, g3p.resume(tmp_path / "run"), pickle.loads(pickle.dumps(result))):
        assert [(i.program, i.size, i.errors.tolist()) for i in each.population] == expected
        assert each.population[0].cases.tolist() == last.cases.tolist()


def test_a_result_that_was_called_can_still_be_pickled_and_hashed():
    result = g3p.run(train=SUMS, grammar="<e> ::= in0 | in1 | (<e> + <e>)", seed=1)
    assert result.function(20, 22) == pickle.loads(pickle.dumps(result)).function(20, 22) == 42
    assert len({result, result}) == 1 and "function" not in asdict(result)


def test_a_notebook_shows_the_program_as_text():
    cases = g3p.Cases(inputs=[1, 2], outputs=["<b>", "<b>"])
    html = g3p.run(train=cases, grammar="<e> ::= chr(60) + \"'b>'\"", population=2)._repr_html_()
    assert "Solved" in html and "def solve" in html and "b&gt;" in html and "b>" not in html


def test_a_table_in_memory_is_read_as_a_file_is_and_its_run_resumes(tmp_path):
    pandas = pytest.importorskip("pandas")
    rows = [{"price": 2 * n + 1, "size": n} for n in range(9)]
    settings = {"outputs": ["price"], "seed": 1, "grammar": "<e> ::= in0 | 1 | <e> + <e>"}
    result = g3p.run(train=pandas.DataFrame(rows), **settings, out=tmp_path / "run")
    assert result == g3p.run(train=rows, **settings) and result.function(50) == 101
    for name in ("result.json", "checkpoint.npz"):
        (tmp_path / "run" / name).unlink()
    assert g3p.resume(tmp_path / "run") == result
    assert g3p.load_results(tmp_path / "run")[0]["solved"]
    assert g3p.run(train=pandas.DataFrame(rows), outputs=["price"], seed=1).function(50) == 101


@pytest.mark.parametrize(
    ("rows", "grammar", "truth"),
    [
        ([(x, x * x * 1e-6) for x in (1, 2, 3, 9)], "1e-6 | in0 * <e>", lambda x: x * x * 1e-6),
        (
            [(x, 500 + x * 1e-5) for x in range(9)],
            "500.0 | <e> + in0 * 1e-5",
            lambda x: 500 + x * 1e-5,
        ),
        ([(x, x * 1e17 / 3) for x in range(1, 50)], "1.0 | in0 / 3 * 1e17", lambda x: x * 1e17 / 3),
    ],
)
def test_the_default_tolerance_suits_the_outputs_scale(rows, grammar, truth):
    cases = g3p.Cases(*zip(*rows, strict=True))
    result = g3p.run(train=cases, grammar=f"<e> ::= {grammar}", seed=1, population=20)
    assert result.solved and result.function(70) == pytest.approx(truth(70), rel=1e-9)


@pytest.mark.parametrize("engine", ["auto", "python"])
@pytest.mark.parametrize("scale", [9e16, -3e40])
def test_a_near_fit_of_huge_outputs_ranks_first(engine, scale):
    cases = g3p.Cases(list(range(1, 9)), [x * scale * (1 + (-1) ** x / 1000) for x in range(1, 9)])
    grammar = f"<e> ::= 1.0 | <f>\n<f> ::= in0 * {scale}"
    result = g3p.run(train=cases, grammar=grammar, population=9, generations=2, engine=engine)
    assert result.function(1) == scale


@pytest.mark.parametrize("errors", ["pass-fail", "distance"])
@pytest.mark.parametrize("engine", ["auto", "python"])
@pytest.mark.parametrize(
    ("kind", "program"),
    [(int, "not (in0 and in1)"), (float, "not (in0 and in1)"), (bool, "1 - in0 * in1")],
)
def test_true_is_one_in_a_truth_table(errors, engine, kind, program):
    cases = g3p.Cases([(0, 0), (0, 1), (1, 0), (1, 1)], list(map(kind, [1, 1, 1, 0])))
    settings = {"errors": errors, "engine": engine, "population": 2, "generations": 1}
    assert g3p.run(train=cases, grammar=f"<e> ::= {program}", **settings).train_passed == 4
    counts = g3p.Cases([(0, 0), (1, 1)], [1, 2])
    assert g3p.run(train=counts, grammar="<e> ::= not in0", **settings).train_passed == 0
