"""Tuples, dicts, several `for`s, `key=` and f-strings run natively, and as they do in Python."""

import random

import pytest

from benchmarks.constructs import CONSTRUCTS, on_both_engines
from g3p.sandbox import Sandbox
from tests.engines import needs_native
from tests.sandbox.native.campaign import check_pairs
from tests.sandbox.native.construct_programs import CONSTANTS, ConstructPrograms, random_spec
from tests.sandbox.native.differential import DifferentialTester
from tests.sandbox.native.random_programs import FLOATS, INTS
from tests.sandbox.native.test_fast_paths import ROWS, check, python_calls

pytestmark = needs_native


@pytest.mark.parametrize(
    "expression",
    [
        "[(), (1,) + tuple(in0)[::-1] * 2, divmod(len(in0), 3), (1, 2) < tuple(in0), 3 in (1, 3)]",
        "[sorted(zip(in0, in2)), list(enumerate(in2)), max(zip(in0, in0, in2), default=None)]",
        "0\nfor i, (x, y) in enumerate([(x, -x) for x in in0]): res0, _ = p = divmod(x + i, 2)",
        "{}\nfor x in in2: res0[x] = res0.get(x, 0) + 1\nif 'a' in res0: del res0['a']",
        "{}\nfor x in in0: res0.setdefault((x % 2, 1), []).append(x)\nres0.pop((0, 1), 0)",
        "{v: k for k, v in dict(zip(in0, in2)).items() if k in prices.keys() or k > 1}",
        "[sum(prices.values()), sorted(prices.items(), key=str), dict() == dict(prices)]",
        "grid\nfor x in in0: res0[x % 3].append(steps[x % 2])",
        "[max(x + [1] for x in in1), min((in0 for x in range(40)), key=len)]",
        "[x * y for row in in1 if row for x in row for y in in0[:2] if x != y]",
        "0\nfor x in (y for row in in1 for y in row): res0 += x",
        "[sorted(in0, key=lambda x: (x % 3, -x), reverse=len(in0) > 3), max(1, -2, key=abs)]",
        "[min(in2.split(), key=str.lower, default=''), max(in2, key=in2.count, default=0)]",
        "in1\nin1.sort(key=sum, reverse=True)",
        "f'{in2!r:>9} {{{len(in0):+04d}}} {len(in0) / 3:.2f} {in0} {in2:*^{len(in1)}}{10**6:,}'",
    ],
)
def test_it_runs_in_lockstep_without_cpython(expression):
    sandbox, program = Sandbox(constants=CONSTANTS), f"res0 = {expression}"
    tester = DifferentialTester(3, 1, sandbox)
    tester.check(program, ROWS)
    assert tester.counts["in lockstep"] == len(ROWS)
    assert tester.counts["passed"] >= 2
    assert python_calls(sandbox.native_engine(3, 0).run_in_lockstep, program, ROWS) == []


@pytest.mark.parametrize(
    "program",
    [
        "res0 = len(([0] * in0, 1))",
        "res0 = len([(i, i) for i in range(in0)])",
        "res0 = []\nfor i in range(in0): res0.append((i, (i,)))",
        "res0 = {}\nfor i in range(in0): res0[i] = 0",
        "d = {}\nfor i in range(in0): d[i] = 0\nres0 = d[11] + len(d)",
        "d = {i: 0 for i in range(in0)}\nfor k, v in d.items(): pass\nres0 = 0",
        "res0 = len(dict(zip(range(in0), range(in0))))",
        "res0 = len(max([0] * in0 for i in range(5)))",
        "res0 = min(1, 2, 3, key=lambda x: ([0] * in0, x))",
        "res0 = len([0 for i in range(in0) for j in range(in0) if i > 99])",
        "for i in range(in0): res0 = sorted('abcd', key=lambda c: 0)",
        "d = {i: 0 for i in range(3)}\nres0 = max(d.items(), default=in0 and d.setdefault(3))",
        "d = {0: []}\nres0 = len(list(zip(d.values(), [d[0].extend([0] * in0)][1:])))",
        "res0 = d = {0: 0}\nd |= [(i, i) for i in range(in0)]",
        "res0 = d = {}\nfor i in range(in0): d |= {i: i}",
        "res0 = f'{1:{in0}}'",
        "res0 = dict(enumerate(range(in0))).pop([], 0)",
        "res0 = dict(enumerate(range(in0))).get((0, [0] if in0 else 0))",
        "res0 = f'{[0] * in0!r:.2}'",
        "d = {0: 0, 1: 0}\nfor k in d: d[k + in0] = 1\nres0 = d",
        "res0 = [y for x in [0, 1] if x < in0 or y for y in [5]]",
        "res0 = [3, 1, 2]\nres0.sort(key=lambda x: 1 // (len(res0) + in0))",
    ],
)
def test_both_engines_fail_at_the_same_size(program):
    counts = check(program, range(16), max_length=10, max_loops=50)
    assert min(counts["passed"], counts["failed"]) > 0


def test_key_functions_nest_no_deeper_than_other_calls():
    tester = DifferentialTester(1, 1)
    for depth in (20, 61):
        tester.check("res0 = " + "max([1], key=lambda x: " * depth + "x" + ")" * depth, [[0]])
    assert (tester.counts["passed"], tester.counts["uncovered"]) == (1, 1)


def test_dicts_and_tuples_outlast_the_collection_of_garbage():
    program = (
        "d = {0: [in0]}; t = (d[0], 'a' * 2)\n"
        "for k in {1: 0, 2: 0}:\n  for i in range(60): d[i % 7 + 1] = ([i] * 900)[k], i\n"
        "t[0].append(1)\nres0 = d, t"
    )
    assert check(program, range(3))["passed"] == 3


@pytest.mark.parametrize(
    "limits", [{}, {"max_length": 30, "max_loops": 40}], ids=["usual", "tight"]
)
def test_random_programs_agree_and_nearly_all_are_covered(limits):
    programs = ConstructPrograms(seed=1)
    tester = DifferentialTester(3, 2, Sandbox(constants=CONSTANTS, **limits))
    for _ in range(120):
        tester.check(programs.program(), [programs.inputs() for _ in range(5)])
    assert min(tester.counts["passed"], tester.counts["failed"]) > 100
    assert tester.counts["uncovered"] < 40
    for _ in range(120):
        tester.check(programs.mangled(), [programs.inputs()])
    assert tester.counts["invalid"] > 50


def test_format_specs_agree():
    rng, tester = random.Random(0), DifferentialTester(2, 1)
    values = [*INTS, *FLOATS, 1234567.891, -999.9995, 0.125, True, None, "ab", "é'"]
    tester.check(
        "res0 = f'{in0:{in1}}'", [[rng.choice(values), random_spec(rng)] for _ in range(4000)]
    )
    assert min(tester.counts["passed"], tester.counts["failed"]) > 800


@pytest.mark.parametrize("name", CONSTRUCTS)
def test_a_grammar_built_on_a_construct_gives_the_identical_run_natively(name):
    small = {"population": 20, "generations": 3, "max_loops": 60, "simplify": False}
    native, python = on_both_engines(CONSTRUCTS[name].settings(cases=5) | small)
    assert native.native_share > 0.99
    assert native == python


def test_a_campaign_compares_as_many_pairs_as_it_is_asked_for():
    counts = check_pairs(2000, seed=0, generations=2, grammars=["Dicts"])["Dicts"]
    assert counts["pairs"] >= 2000
    assert 0 < counts["failures"] < counts["pairs"]
