"""Runs with the user's own `errors` function."""

import json
import math
import re

import pytest

import g3p
from g3p.problems import load_problem
from g3p.sandbox import COMPILED
from tests.toy_problems import flags, impossible, interrupt, outcome

pytestmark = pytest.mark.filterwarnings("ignore:about .* executions failed")
GCD = {"problem": "gcd", "population": 40, "generations": 5, "seed": 1}


def absolute(output, expected):
    return abs(output - expected)


def errors_of(program, function, expected=1.0):
    cases = g3p.Cases(inputs=[1], outputs=[expected])
    settings = {"population": 2, "generations": 1, "errors": function}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("g3p.runner.run.Run.check", lambda _: None)
        return g3p.run(train=cases, grammar=f"<p> ::= {program}", **settings).train_error


def test_a_function_equal_to_distance_gives_the_same_run_on_the_native_engine():
    own, built_in = g3p.run(**GCD, errors=absolute), g3p.run(**GCD, errors="distance")
    assert own == built_in
    assert own.native_share == COMPILED


@pytest.mark.parametrize("system", ["grammar", "push"])
def test_several_outputs_come_as_tuples(system):
    seen, train = [], load_problem("find-pair").train

    def first_wrong(output, expected):
        return 3 * (output[0] != expected[0]) + len(output) - 2

    settings = GCD | {"problem": "find-pair", "system": system}
    g3p.run(**settings, errors=first_wrong, callback=seen.append)
    for errors, outputs in zip(seen[-1].errors.tolist(), seen[-1].outputs, strict=True):
        pairs = zip(outputs, (train.outputs[case] for case in seen[-1].cases), strict=True)
        assert errors == [first_wrong(*pair) if pair[0] else 2e12 for pair in pairs]


def test_zero_passes():
    cases = g3p.Cases(inputs=[10, 20, 30], outputs=[11, 19, 32])
    result = g3p.run(
        train=cases,
        grammar="<e> ::= in0 | 1 | <e> + <e>",
        seed=1,
        errors=lambda o, e: abs(o - e) > 2,
    )
    assert (result.solved, result.function(50), result.train_scores["accuracy"]) == (True, 50, 1)


def refuse(output, expected):
    raise g3p.ProgramError


@pytest.mark.parametrize(
    ("program", "function", "error"),
    [
        ("1e200", lambda output, expected: abs(output - expected) ** 2, 1e12),
        ("2", lambda output, expected: math.inf, 1e12),
        ("2", lambda output, expected: 10**400, 1e12),
        ("1e308 * 10", absolute, 2e12),
        ("[1e308 * 10 * 0]", absolute, 2e12),
        ("1 // 0", absolute, 2e12),
        ("2", refuse, 2e12),
    ],
)
def test_errors_stay_finite(program, function, error):
    assert errors_of(program, function) == error


def test_the_function_cannot_change_the_cases():
    assert errors_of("[in0]", lambda output, expected: expected.pop(), ([7],)) == 7


@pytest.mark.parametrize("wrong", [math.nan, -1, None, "1", [1], 1j])
def test_a_wrong_result_names_the_function(wrong):
    def mine(output, expected):
        return wrong

    message = f"errors function mine must return a number of at least 0, but it returned {wrong!r}"
    with pytest.raises(g3p.InputError, match=re.escape(f"{message} on the output 5, where 1.0 is")):
        errors_of("5", mine)


def test_an_exception_names_the_function_and_its_line():
    line = absolute.__code__.co_firstlineno + 1
    with pytest.raises(
        g3p.InputError, match=f"py:{line}: the errors function absolute .* TypeError"
    ):
        errors_of("str(5)", absolute)
    with pytest.raises(g3p.InputError, match="must take two arguments"):
        errors_of("5", lambda output: 0)


def test_a_file_is_copied_resumed_and_agrees_with_eval(command, tmp_path):
    (tmp_path / "loss.py").write_text(
        "def squared(output, expected):\n    return (output - expected) ** 2"
    )
    settings = impossible(tmp_path)
    command("run", *flags(settings), "--errors", "loss.py:squared", "--out", "calm")
    shown = command(
        "eval", "calm/solution.py", "--cases", "train.csv", "--errors", "loss.py", "--json"
    )
    assert json.loads(shown.out)["total_error"] == outcome(tmp_path / "calm")[0]["train_error"] > 20
    interrupt(lambda: g3p.run(**settings, errors="loss.py", out="run"), generation=5)
    (tmp_path / "loss.py").unlink()
    command("resume", "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")
    assert "Did you mean distance?" in command("run", "gcd", "--errors", "distnce", status=2).err


def test_a_function_from_python_must_be_given_again(tmp_path):
    def distance(output, expected):
        return abs(output - expected) ** 0.5

    settings, folder = impossible(tmp_path, errors=distance), tmp_path / "run"
    interrupt(lambda: g3p.run(**settings, out=folder), generation=5)
    with pytest.raises(g3p.InputError, match=r"g3p.resume\(folder, errors=...\)"):
        g3p.resume(folder)
    assert g3p.resume(folder, errors=distance) == g3p.run(**settings)
    assert g3p.load_results(folder)[0]["generations"] == 20
