"""The outputs and numbers that a scorer reports, against CPython's."""

import math

import numpy as np
import pytest

from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer

INTEGERS = [
    sign * (2**bits + step)
    for bits in (0, 30, 31, 45, 60, 62)
    for step in (-1, 0)
    for sign in (1, -1)
]
INTEGERS += [2**63 - 1, -(2**63)]
CASES = Cases(tuple((n,) for n in INTEGERS), ((0, 0),) * len(INTEGERS), ("int",), ("int", "int"))
VALUES = [
    *("in0", "in0 > 0", "in0 / 3", "1 // in0", "None", "1e308 * in0", "str(in0)", "''", "[]"),
    *("'a\\x7f\\x80\\u07ff\\u0800\\ud800\\uffff\\U00010000\\U0010ffff' * (in0 % 50)", "(in0, 1)"),
    *("[in0, [1.5, 'x', [None]], True]", "range(in0 % 5)", "[range(2)]", "{in0: [1]}", "in0 +"),
    *("(n := in0)", "(n := (in0, 1))", "(n := {in0: [1]})"),  # Again, on the other engine.
]
PROGRAMS = [f"res0, res1 = {value}, 2.5" for value in VALUES] + ["res0 = 1"]


def by_cpython(program, inputs):
    names = {"in0": inputs[0]}
    try:
        exec(program, names)
        return names["res0"], names["res1"]
    except (ZeroDivisionError, SyntaxError, KeyError):
        return None


@pytest.mark.parametrize(("engine", "threads"), [("auto", 1), ("auto", 3), ("python", 1)])
def test_outputs_and_numbers_are_cpythons(engine, threads):
    scorer = SandboxScorer(Sandbox(engine), CASES, Measure("distance"), ThreadPool(threads))
    rows = np.resize(np.arange(len(PROGRAMS)), len(PROGRAMS) * (1 if threads == 1 else 8))
    arguments = ProgramTexts.of(PROGRAMS), rows, np.arange(len(CASES))
    expected = [[by_cpython(PROGRAMS[row], inputs) for inputs in CASES.inputs] for row in rows]
    errors, outputs = scorer.observe(*arguments)
    assert repr(list(outputs)) == repr(expected)
    assert np.array_equal(errors, scorer.errors(*arguments))
    assert outputs.failed.tolist() == [[each is None for each in row] for row in expected]
    columns = [list(map(repr, column)) for column in zip(*expected, strict=True)]
    assert outputs.counts.T.tolist() == [list(map(column.count, column)) for column in columns]
    numbers = [
        [
            [float(v) if isinstance(v, int | float) else math.nan for v in each or "no"]
            for each in row
        ]
        for row in expected
    ]
    assert np.array_equal(scorer.numbers(*arguments), np.swapaxes(numbers, 1, 2), equal_nan=True)


def test_many_distinct_outputs_stay_apart():
    cases = Cases(tuple((n,) for n in range(600)), ((0,),) * 600, ("int",), ("int",))
    texts = ProgramTexts.of([f"res0 = in0 * {factor % 20}" for factor in range(40)])
    outputs = SandboxScorer(Sandbox(), cases, Measure()).observe(
        texts, np.arange(40), np.arange(600)
    )[1]
    assert list(outputs) == [[(n * (factor % 20),) for n in range(600)] for factor in range(40)]
    assert (outputs.counts[:, 1:] == 2).all()


def test_a_dictionarys_view_is_reported_as_a_list():
    scorer = SandboxScorer(Sandbox(), CASES, Measure())
    texts = ProgramTexts.of(["res0, res1 = {1: 2}.keys(), 0"])
    assert scorer.observe(texts, np.arange(1), np.arange(1))[1][0] == [([1], 0)]
