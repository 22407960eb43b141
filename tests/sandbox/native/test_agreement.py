"""The native engine, the Python engine and CPython give the same outputs and failures."""

import random
from dataclasses import replace

import pytest

import g3p
from g3p.sandbox import Sandbox
from tests.engines import needs_native
from tests.sandbox.native.differential import DifferentialTester
from tests.sandbox.native.evolved_programs import SOURCES, check_evolved, files_of
from tests.sandbox.native.random_programs import (
    NestedPrograms,
    RandomPrograms,
    operand_rows,
    single_operations,
)

pytestmark = needs_native


def test_each_operator_function_and_method_agrees_on_edge_values():
    tester, rng = DifferentialTester(3, 2), random.Random(0)
    for program, arity in single_operations():
        tester.check(program, operand_rows(arity, rng, max_rows=100))
    assert tester.counts["invalid"] == 0
    assert tester.counts["passed"] > 4000


def check_generated(make, count, kind=RandomPrograms, **limits):
    programs = kind(seed=1)
    tester = DifferentialTester(3, 2, Sandbox(constants={"table": [5, 6, 7]}, **limits))
    for _ in range(count):
        tester.check(make(programs), [programs.inputs() for _ in range(6)])
    return tester.counts


def test_random_programs_agree_and_nearly_all_are_covered():
    counts = check_generated(RandomPrograms.program, 400)
    assert min(counts["passed"], counts["failed"]) > 500
    assert counts["uncovered"] < 40
    assert counts["in lockstep"] > 2000


def test_random_programs_agree_at_a_tight_loop_limit():
    assert check_generated(RandomPrograms.program, 200, max_loops=7)["passed"] > 100


@pytest.mark.parametrize(
    "limits", [{}, {"max_length": 14, "max_loops": 60}], ids=["usual", "tight"]
)
def test_programs_of_nested_lists_agree_and_nearly_all_are_covered(limits):
    counts = check_generated(NestedPrograms.program, 400, NestedPrograms, **limits)
    assert min(counts["passed"], counts["failed"]) > 400
    assert counts["uncovered"] < 40
    assert counts["in lockstep"] > 2000


def test_the_native_engine_takes_no_text_that_python_rejects():
    counts = check_generated(RandomPrograms.mangled, 1500)
    assert counts["invalid"] > 500
    assert counts["passed"] > 100


@pytest.mark.parametrize(("name", "files"), SOURCES)
def test_evolved_programs_agree_and_all_are_covered(name, files):
    counts = check_evolved(name, files, seed=0, programs=60, cases=6, generations=15)
    assert counts["passed"] + counts["failed"] == counts["in lockstep"] == 60 * 6


@pytest.mark.parametrize(("name", "files"), SOURCES)
def test_both_engines_give_the_identical_run(name, files):
    settings = {"seed": 1, "population": 20, "generations": 3, **files_of(name, files)}
    native, python = (g3p.run(name, engine=e, **settings) for e in ("native", "python"))
    assert (native.native_share, python.native_share) == (1, 0)
    assert replace(python, native_share=1, seconds=native.seconds) == native
