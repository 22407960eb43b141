import json
import math

import numpy as np
import pytest

import g3p
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.languages.python import PythonLanguage
from g3p.languages.two_classes import TwoClasses
from g3p.problems.measures import Measure

SCORES = [2.0, 0.5, -3.0, 0.0, -0.5, 1.0]
IS_POSITIVE = [True, True, True, False, False, False]
EVERY_CASE = np.arange(6)


def scorer_for(metric, labels, engine="auto"):
    cases = g3p.Cases(SCORES, [labels[each] for each in IS_POSITIVE])
    classes = TwoClasses.of(metric, cases)
    language = PythonLanguage(g3p.Sandbox(engine), Measure(), cases, "res0 = ", classes)
    return language, language.scorer(cases, ThreadPool())


@pytest.mark.parametrize("engine", ["auto", "python"])
@pytest.mark.parametrize("labels", [(-1, 1), (0.0, 1.0), (False, True)], ids=str)
@pytest.mark.parametrize(
    ("metric", "program", "errors"),
    [
        # The losses are 0, 0.5, 4, 1, 0.5 and 2. The two wrong cases share the others' 2.
        ("hinge", "in0", [0, 0, 5, 0, 0, 3]),
        # Each class has two hits, a miss and a false alarm, so F1 is 2/3.
        ("f1", "in0", [0, 0, 1 / 6, 0, 0, 1 / 6]),
        # F1 is 2/3 for the positive class, and 0 for the other.
        ("f1", "True", [0, 0, 0, 2 / 9, 2 / 9, 2 / 9]),
        ("hinge", "in0 * in0 * (in0 != 1) * (in0 != -0.5)", [0] * 6),
    ],
)
def test_errors_worked_by_hand(metric, program, errors, labels, engine):
    scorer = scorer_for(metric, labels, engine)[1]
    given = ProgramTexts.of([program]), np.arange(1), EVERY_CASE
    assert scorer.errors(*given)[0].tolist() == pytest.approx(errors)
    assert scorer.count_passes(*given)[0] == [*map(bool, errors), True].index(True)


def test_f1_weighs_each_class_by_its_share_of_the_cases():
    errors = TwoClasses("f1", 0, 1).errors([(1,), (1,), (0,), (0,)], [(1,), (0,), (0,), (0,)])
    assert math.fsum(errors) == pytest.approx(1 - (1 / 4 * 2 / 3 + 3 / 4 * 4 / 5))


@pytest.mark.parametrize("metric", ["hinge", "f1"])
def test_the_outputs_are_the_exports_labels_and_an_infinity_fails(metric):
    (language, scorer), program = scorer_for(metric, (0, 1)), "in0 * 1e308"
    texts = ProgramTexts.of([program])
    errors, outputs = scorer.observe(texts, np.arange(1), EVERY_CASE)
    exec(language.export(program), module := {})
    assert list(map(module["solve"], SCORES)) == [None, 1, None, 0, 0, 1]
    assert outputs[0] == [None, (1,), None, (0,), (0,), (1,)]
    assert errors[0, 0] == errors[0, 2] > errors[0, 5] > 0 == errors[0, 1]
    assert np.isfinite(errors).all()
    assert scorer.failure(texts, 0, 0) == "an output that is no finite number"
    assert scorer.failure(texts, 0, 1) is None


@pytest.mark.parametrize("metric", ["hinge", "f1"])
def test_the_result_eval_and_the_export_give_one_accuracy(command, tmp_path, metric):
    points = np.random.default_rng(0).normal(size=(60, 3))
    labels = (points @ [1, -1, 0.5] > 0).astype(int)  # The third coordinate is noise.
    lines = [f"{a},{b},{y}\n" for (a, b, _), y in zip(points, labels, strict=True)]
    (table := tmp_path / "t.csv").write_text("a,b,y\n" + "".join(lines))
    grammar = "<e> ::= (<e> - <e>) | x[:, 0] | x[:, 1]"
    settings = {"population": 30, "generations": 3, "max_init_depth": 4, "sampler": "all"}
    result = g3p.run(
        train=table, test=table, grammar=grammar, errors=metric, seed=1, out="run", **settings
    )
    right = sum(result.function(a, b) == y for (a, b, _), y in zip(points, labels, strict=True))
    assert 45 < right < 60
    assert result.train_scores["accuracy"] == result.test_scores["accuracy"] == right / 60
    for given in (["run"], ["run/solution.py"], ["run/program.txt", "--errors", metric]):
        assert (
            json.loads(command("eval", *given, "--cases", table, "--json").out)["passed"] == right
        )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"train": g3p.Cases([0, 1], [1, 2])}, "two labels, of which one is above 0.* have 1, 2$"),
        ({"train": g3p.Cases([0, 1], ["a", "b"])}, "have the type str"),
        ({"test": g3p.Cases([0, 1], [-1, 1])}, "test cases have -1, but .* are 0 and 1"),
        ({"system": "push", "grammar": None}, "is for --system grammar"),
        ({"evaluator": lambda program, cases: 0}, "gives the errors itself"),
    ],
)
def test_what_has_no_two_classes_is_refused(settings, message):
    usual = {"train": g3p.Cases([0, 1], [0, 1]), "grammar": "<e> ::= in0", "generations": 1}
    with pytest.raises(g3p.InputError, match=message):
        g3p.run(errors="f1", **{**usual, **settings})


def test_eval_totals_one_minus_f1(command, tmp_path):
    (tmp_path / "t.csv").write_text("a,y\n1,1\n2,0\n-1,0\n-2,0\n")
    (tmp_path / "p.txt").write_text("x[:, 0]")
    found = json.loads(command("eval", "p.txt", "--cases=t.csv", "--errors=f1", "--json").out)
    assert found["total_error"] == pytest.approx(1 - (1 / 4 * 2 / 3 + 3 / 4 * 4 / 5))
