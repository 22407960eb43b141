import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest

import g3p
from g3p.fitting.formula import fitted_program
from g3p.fitting.subsample import spaced_rows
from g3p.grammar_generation import formula_grammar
from g3p.runner.recognition import prepare, preset_for
from g3p.runner.run import Run
from tests.engines import needs_native
from tests.toy_problems import interrupt, outcome

SMALL = {"population": 60, "generations": 12, "seed": 1}


def table(function, rows=120, noise=0.1, seed=0, columns=2):
    rng = np.random.default_rng(seed)
    inputs = rng.uniform(1, 4, (rows, columns)).round(3)
    return g3p.Cases(inputs, function(*inputs.T) + noise * rng.normal(size=rows))


def fitted(program, cases, inputs=(), preset="regression"):
    """Return that program's formula, as a run would write it."""
    given = {"train": cases, "preset": preset}
    representation = Run(*prepare(given)).evolution.representation
    return fitted_program(program, representation.scorer, representation.train, inputs)


def r2(function, cases):
    expected = np.ravel(cases.outputs)
    predicted = [function(*row) for row in cases.inputs]
    return 1 - np.square(predicted - expected).mean() / expected.var()


@needs_native
def test_a_noisy_law_is_fitted_and_cpython_gets_the_same_scores():
    train, test = (table(lambda a, b: 5 * a / b + 2, seed=seed) for seed in (0, 1))
    result = g3p.run(train=train, test=test, preset="regression", **SMALL)
    assert (result.fit, result.solved, result.native_share) == ("regression", False, 1)
    assert (
        result.test_scores["r2"]
        == pytest.approx(r2(result.function, test))
        == pytest.approx(1, abs=0.005)
    )
    assert result.train_scores["r2"] == pytest.approx(r2(result.function, train))


def test_weights_constants_and_needless_parts():
    cases = table(lambda a, b: 3 * np.tanh((a - 2.2) / 0.4) - 2 * b + 7, noise=0)
    program = "[math.tanh(((in0 - 2.5) / 0.9 + -0.3) * 2.0), in1, in1, abs(in0) * in1, 1 / 0]"
    assert fitted(program, cases).split("\n")[0] == (
        "res0 = 3.0 * (math.tanh((in0 - 2.2) / 0.4)) - 2.0 * (in1) + 7.0"
    )


def test_a_run_whose_tuned_formula_is_exact_is_solved():
    cases = table(lambda a, b: 2 * np.sin(1.3 * a) + 1, noise=0)
    grammar = "<e> ::= math.sin(in0 * 1.2) | in1"
    result = g3p.run(train=cases, test=cases, grammar=grammar, fit="regression", **SMALL)
    assert result.solved and result.success and "2.0 * math.sin(in0 * 1.3) + 1.0" in result.program


def test_a_program_of_statements_gets_a_scale_and_an_offset():
    cases = table(lambda a, b: 9e16 * a * b - 4e16, noise=0)
    grammar = '<p> ::= "x = " <v> "\\nres0 = x * " <v>\n<v> ::= in0 | in1'
    result = g3p.run(train=cases, grammar=grammar, fit="regression", **SMALL)
    assert result.function(10.0, 20.0) == pytest.approx(9e16 * 200 - 4e16)


def test_a_wide_table_gets_more_terms_than_a_tree_holds():
    cases = table(lambda *columns: sum(columns[:25]), columns=30)
    result = g3p.run(train=cases, preset="regression", max_size=20, **{**SMALL, "generations": 2})
    assert result.train_scores["rmse"] < 0.1


def test_a_term_that_only_fits_an_outlier_gives_way_to_the_inputs():
    cases = table(lambda a, b: a + 30 * (a == a.max()), rows=60, noise=1)
    peak = max(row[0] for row in cases.inputs)
    formula = fitted(f"[in0, math.exp(-((in0 - {peak}) / 0.001) ** 2)]", cases, inputs=["in0"])
    assert "in0" in formula and "exp" not in formula


def test_noise_alone_gets_next_to_no_formula():
    train, test = (table(lambda *_: 0, rows=40, noise=1, seed=seed, columns=3) for seed in (0, 1))
    result = g3p.run(train=train, test=test, preset="regression", **{**SMALL, "generations": 30})
    assert result.train_scores["r2"] < 0.2 and result.test_scores["r2"] > -0.2


@pytest.mark.parametrize(
    "program",
    ["[pdiv(in0, in1)]", "[math.sin(in0 * 3.0) * in1, in1 ** 2]", "[in0 * in0 * in1, in0, in1]"],
)
def test_a_formula_is_finite_on_any_finite_row(program):
    truth = {"math": np, "pdiv": np.divide}
    cases = table(lambda a, b: sum(eval(program, truth | {"in0": a, "in1": b})), noise=0.3)
    formula, sandbox = fitted(program, cases), g3p.Sandbox()
    assert "in0" in formula and "in1" in formula
    for row in itertools.product([0.0, -1.0, 5e-324, 1e160, -1.7e308, 1.7e308], repeat=2):
        assert math.isfinite(sandbox.run(formula, row)[0])


def test_every_generated_term_gives_a_number_within_the_guard():
    rows = [(1.5, 3, True, "a,"), (-2.0, 9, False, "'b"), (0.25, 4, True, "a,")] * 4
    cases, seen = g3p.Cases(rows, [1.0, 2.0, 4.0] * 4), []
    g3p.run(train=cases, preset="regression", population=150, generations=1, callback=seen.append)
    programs = seen[0].programs
    assert all(any(word in text for text in programs) for word in ("in2", "'b", "pdiv", "sin"))
    extremes = [(0.0, 0, False, ""), (-1e100, 2**63 - 1, True, "'b"), (5e-324, -(2**63), True, "")]
    for program, row in itertools.product(programs, extremes):
        assert {type(term) for term in g3p.Sandbox().run(f"res0 = {program}", row)[0]} <= {
            float,
            int,
            bool,
        }


@pytest.mark.parametrize("labels", [(False, True), (-1.0, 1.0), ("low", "=mid", 'hi"gh')])
def test_a_classifier_returns_the_labels_and_cpython_gets_the_same_accuracy(labels, command):
    def classes(seed):
        cases = table(lambda a, b: a * b, noise=0.2, seed=seed)
        places = np.searchsorted([5, 8][: len(labels) - 1], np.ravel(cases.outputs))
        return g3p.Cases(cases.inputs, [labels[place] for place in places])

    test = classes(1)
    result = g3p.run(train=classes(0), test=test, preset="classification", out="run", **SMALL)
    right = [(result.function(*row),) for row in test.inputs]
    assert (
        result.test_scores["accuracy"]
        == np.mean(np.equal(right, test.outputs, dtype=object))
        > 0.85
    )
    assert {type(label) for (label,) in right} == {type(labels[0])}
    assert (
        f"Test scores: accuracy {result.test_scores['accuracy']:.4g}."
        in command("resume", "run").out
    )


def test_a_fit_is_the_same_on_any_threads_and_after_a_stop(tmp_path):
    given = {"train": table(lambda a, b: a * b), "preset": "regression", **SMALL, "generations": 5}
    g3p.run(**given, out=tmp_path / "calm", threads=2)
    interrupt(lambda: g3p.run(**given, out=tmp_path / "run", threads=1), generation=2)
    assert len(g3p.resume(tmp_path / "run").population) == 60
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


@pytest.mark.parametrize("selector", ["novelty-lexicase", "nsga2"])
def test_other_methods_work_and_informed_sampling_tells_noisy_cases_apart(selector):
    rows = [(1.0, 1.0)] * 57 + [(4.0, 1.0), (1.0, 4.0), (4.0, 4.0)]
    outputs = [a * b + 0.01 * (n % 2) for n, (a, b) in enumerate(rows)]
    seen, sampler = [], "informed:rate=0.1,parent_rate=1"
    given = {"sampler": sampler, "selector": selector, **SMALL, "generations": 4}
    g3p.run(train=g3p.Cases(rows, outputs), preset="regression", callback=seen.append, **given)
    assert all({57, 58, 59} <= set(context.cases.tolist()) for context in seen)


def test_a_noisy_file_needs_no_options_and_its_formula_predicts(command):
    cases = table(lambda a, b, *_: 3 * a - b * b, rows=60, columns=6)
    np.savetxt(
        "t.csv", np.hstack([cases.inputs, cases.outputs]), "%.4f", ",", header="a,b,c,d,e,f,y"
    )
    out, err = command(
        "run", "--train", "t.csv", "--holdout", 0.2, "--generations", 4, "--out", "r"
    )
    assert "this is --preset regression" in err
    assert out.startswith("# Fitted a formula to t ") and "# Test scores: R² 0.9" in out
    assert json.loads(Path("r/run.json").read_text())["settings"]["selector"] == "epsilon-lexicase"
    Path("new.csv").write_text("f,e,d,c,b,a\n0,0,0,0,2,3\n")
    predicted = command("predict", "r/solution.py", "--cases", "new.csv").out.split(",")[-1]
    assert float(predicted) == pytest.approx(5, abs=1.5)


@pytest.mark.parametrize(
    ("outputs", "settings", "message"),
    [
        (["a", "b", "a"], {"preset": "regression"}, "one output, of type int or float"),
        ([1, 1, 1], {"preset": "classification"}, "2 to 50 distinct outputs, not 1"),
        ([1.0, 1e200, 2.0], {"preset": "regression"}, "below 1e\\+150"),
        ([0.0, 1e-170, 3e-170], {"preset": "regression"}, "not all below 1e-150"),
        ([1, 2, 3], {"fit": "regression", "errors": lambda a, b: 0}, "goes by squared errors"),
        ([1, 2, 3], {"fit": "regression", "constants": [3]}, "grammar new --preset regression"),
    ],
)
def test_what_cannot_be_fitted_is_refused(outputs, settings, message):
    with pytest.raises(g3p.InputError, match=message):
        g3p.run(train=g3p.Cases([1, 2, 3], outputs), **settings)


def test_columns_that_are_no_use_are_named_or_refused():
    rows = [(n, f"name {n}", 7) for n in range(9)]
    assert "categories: in1, in2." in formula_grammar(g3p.Cases(rows, list(range(9))))
    with pytest.raises(g3p.InputError, match="needs an input that varies"):
        formula_grammar(g3p.Cases([row[1:] for row in rows], list(range(9))))


def test_labels_that_take_turns_and_inputs_on_a_grid_are_fitted():
    noise = np.random.default_rng(0).normal(size=23_000)
    turns = np.arange(23_000) % 2
    labels = g3p.Cases(4 * turns + noise, ["xy"[turn] for turn in turns])
    classifier = fitted("[in0]", labels, preset="classification")
    assert [g3p.Sandbox().run(classifier, (x,))[0] for x in (1.8, 2.2)] == ["x", "y"]
    assert fitted("[in0]", g3p.Cases(turns, 10 * turns + noise / 100)).startswith("res0 = 10.0")


def test_spaced_rows_run_from_end_to_end_and_have_no_period():
    assert (spaced_rows(1001, 200) // 6).tolist() == list(range(167))
    rows = spaced_rows(5999, 1000)
    assert len(set(rows)) == 1000 and rows.max() < 5999
    assert np.bincount(rows % 12, minlength=12) == pytest.approx([1000 / 12] * 12, rel=0.2)


def test_a_column_of_dozens_of_categories_counts():
    rows = [(f"state {n % 20}", n // 20 % 2) for n in range(120)]
    cases = g3p.Cases(rows, [3.0 * (n % 20) + n % 7 / 10 for n in range(120)])
    assert preset_for(cases) == "regression"
    result = g3p.run(train=cases, preset="regression", **{**SMALL, "generations": 1})
    assert result.function("state 17", 0) == pytest.approx(51.3, abs=0.5)


def test_outputs_that_regression_refuses_are_not_recognized_as_one():
    assert preset_for(g3p.Cases([1, 2] * 6, [n * 1e-200 for n in range(12)])) == "tuned"


@pytest.mark.parametrize("program", ["res0 = [in0, in1]", "[in0 * k + in1 for k in (1, 2)]"])
def test_a_constant_for_want_of_any_number_is_not_silent(program):
    with pytest.warns(UserWarning, match="the result is a constant"):
        g3p.run(train=table(np.add), grammar=f"<p> ::= {program}", fit="regression", **SMALL)


def test_a_formulas_files_say_how_to_use_them(command):
    cases = table(np.add, rows=30)
    np.savetxt("t.csv", np.hstack([cases.inputs, cases.outputs]), "%.4f", ",", header="a,b,y")
    run = ("run", "--train", "t.csv", "--generations", 1, "--population", 20, "--seed", 1)
    summary = command(*run, "--preset", "regression", "--out", "r").out
    scores = summary.partition("Training scores")[2].partition("\n")[0]
    assert f"Scores{scores}\n" in command("eval", "r", "--cases", "t.csv").out and "R²" in scores
    assert "solution.py" in command("eval", "r/program.txt", "--cases", "t.csv", status=2).err
    assert "--preset regression" in command(*run, "--grammar", "r/grammar.bnf", status=2).err
    seeded = (*run, "--start-from", "r/program.txt")
    assert "--grammar r/grammar.bnf" in command(*seeded, status=2).err
    command(*seeded, "--grammar", "r/grammar.bnf", "--preset", "regression")
