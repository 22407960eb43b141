"""What a first course in Python uses runs in lockstep, and with no call into CPython."""

import random
import sys

import pytest

from g3p.sandbox import Sandbox
from tests.engines import needs_native
from tests.sandbox.native.differential import DifferentialTester

pytestmark = needs_native
ROWS = [
    [[3, 1, 2], [[2, 1], [], [2]], "b Ca a"],
    [[], [], ""],
    [[5], [[7, 8, 9]], "-12"],
    [list(range(30, 0, -1)), [[n % 3, n] for n in range(20)], "4096"],
]


def python_calls(function, *arguments):
    """Return the names of the Python functions that a compiled function calls."""
    names = []
    sys.setprofile(lambda frame, event, _: event == "call" and names.append(frame.f_code.co_name))
    try:
        function(*arguments)
    finally:
        sys.setprofile(None)
    return names


@pytest.mark.parametrize(
    "expression",
    [
        "[i * x + ord(y) for i, (x, y) in enumerate(zip(in0, in2)) if i != 1]",
        "0\nfor i, (x, y) in enumerate(zip(in0, in0[1:])): res0 += i * (x - y)",
        "[in0[i:i + 2] for i, x in enumerate(in0)]",
        "[[x + i for i, x in enumerate(x)] for i, x in enumerate(in1)]",
        "[x + y for x, y in zip(in1, in1[::-1])]",
        "[x + x for x in in1] + [in0 for x in in0[:2]] + [[0] for x in in0]",
        "[]\nfor x in in1: res0.append(x[::-1])",
        "[len(in1), in1[0][0], in1[1:], in1 == in1[::-1], [2] in in1, in1.count([2]), sum(in1[0])]",
        "[sorted(in1), max(in1), min(in1, key=len), sorted(in1, key=len), in1.index([2])]",
        "sum(x for x in range(len(in0) * 10**5) if x % 2)",
        "any(x > len(in0) for x in range(10**6) if x % 2)",
        "list(map(int, in2)) + [int(in2)]",
        "[ord(in2), chr(-len(in0))]",
        "[min(in0), in0.index(1), in2.index('a')]",
        "[sorted(in2), sorted(in2.split()), sorted([x / 2 for x in in0], reverse=True)]",
        "[max(in2), '-'.join(in2), in2.swapcase(), max(in2.split(), key=len)]",
        "[math.prod(in0[:9]), sum(range(len(in0))), 0.5 ** (2000 * len(in0)), str(len(in0) / 8)]",
        "[min(in0, default=-1), max((x for x in in0 if x > 3), default=0)]",
    ],
)
def test_it_runs_in_lockstep_without_cpython(expression):
    tester = DifferentialTester(3, 1)
    tester.check(f"res0 = {expression}", ROWS)
    assert tester.counts["in lockstep"] == len(ROWS)
    assert tester.counts["uncovered"] == 0
    # With no output to return, `run` has none to check.
    native = Sandbox().native_engine(3, 0)
    assert python_calls(native.run_in_lockstep, f"res0 = {expression}", ROWS) == []
    assert python_calls(native.run_in_lockstep, "res0 = hex(1)", ROWS)


def check(program, values, **limits):
    tester = DifferentialTester(1, 1, Sandbox(**limits))
    tester.check(program, [[value] for value in values])
    assert tester.counts["uncovered"] == 0
    return tester.counts


@pytest.mark.parametrize(
    "program",
    [
        "res0 = len([0 for i, x in enumerate([[0] * in0])])",
        "res0 = len([0 for i, (x, y) in enumerate(zip([[0] * in0], [[1]]))])",
        "a = [0] * in0\nres0 = len([a for x in range(2)])",
        "a = []\nb = [a]\na += [0] * in0\nres0 = len(b + b[:0])",
        "a = [0] * in0\nres0 = len(list(a for x in [1] if a.append(0) is None))",
        "res0 = 0\nfor x in (y for y in range(10**6) if y % 2):\n  if x > 2 * in0: break",
        "res0 = 0\nfor x in range(10 * in0): pass",
        "res0 = 0\nfor x in range(10**6):\n  if x == 10 * in0: break",
        "res0 = [x for x in range(10 * in0) if x < 2]",
    ],
)
def test_both_engines_hit_a_limit_at_the_same_size(program):
    counts = check(program, range(16), max_length=10, max_loops=50)
    assert min(counts["passed"], counts["failed"]) > 0


@pytest.mark.parametrize(
    "loop", ["x in a", "i, x in enumerate(a)", "i, (x, y) in enumerate(zip(a, a))"]
)
def test_both_engines_allow_the_same_depth(loop):
    counts = check(f"a = []\nfor i in range(in0): a = [a]\nfor {loop}: res0 = 1", range(55, 63))
    assert min(counts["passed"], counts["failed"]) > 0


def test_numerals_agree():
    rng = random.Random(0)
    pieces = [*"0019-+_ .a\n\x1c\0٣", "922337203685477580", "7", "8"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(1, 4))) for _ in range(3000)]
    assert check("res0 = int(in0)", texts)["passed"] > 300


def test_the_text_of_floats_agrees():
    rng = random.Random(0)
    digits = [rng.randrange(10 ** rng.randint(1, 17)) for _ in range(3000)]
    numbers = [float(f"{rng.choice('+-')}{each}e{rng.randint(-20, 3)}") for each in digits]
    assert check("res0 = str(in0)", numbers)["passed"] == len(numbers)


@pytest.mark.parametrize("keyword", ["", ", reverse=True", ", key=len"])
def test_sorting_keeps_equal_items_in_order(keyword):
    rng = random.Random(0)
    pools = [[0, 1, 1.0, True, -0.0, 2.5], ["", "a", "b", "ab"], [[1], [1.0], [], [1, 0], [0, "a"]]]
    pools += [[*pool * 9, odd] for pool in pools for odd in (None, [1, "a"])]
    lists = [rng.choices(pool, k=length) for pool in pools for length in range(40)]
    assert check(f"res0 = sorted(in0{keyword})", lists)["passed"] > 80
