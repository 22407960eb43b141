"""A program's own functions run natively, in lockstep, and as they do in Python."""

import pytest

from g3p.sandbox import Sandbox
from tests.engines import needs_native
from tests.sandbox.native.construct_programs import CONSTANTS, FunctionPrograms
from tests.sandbox.native.differential import DifferentialTester
from tests.sandbox.native.test_fast_paths import ROWS, check, python_calls

pytestmark = needs_native
DOWN = "def f(n):\n  return 0 if n == 0 else 1 + f(n - 1)\n"
COSTLY = " + ".join(f"n * {number}" for number in range(20))


@pytest.mark.parametrize(
    "program",
    [
        "def f(xs):\n  if not xs: return 0\n  return xs[0] + f(xs[1:])\nres0 = f(in0)",
        "def a(n): return n == 0 or b(n - 1)\ndef b(n): return n and a(n - 1)\nres0 = a(len(in0))",
        "n = 5\ndef g(): return n\ndef f(n): return n, g()\nres0 = f(len(in0)), n",
        f"n = 1\ndef f(n): return {COSTLY}\nres0 = {COSTLY}, f(len(in2)), f(2)",
        "def f(xs):\n  xs.append(1)\n  xs = [2]\nres0 = []\nif in0: f(res0)\nres0.append(f(in0))",
        "def f(xs):\n  for x in xs:\n    if x > 2: return x\n    f(xs[:0])\nres0 = [f(in0), f([])]",
        "def f():\n  for i in range(10**6):\n    if i > len(in0): return i\nres0 = f()",
        "def f(n):\n  while n % 4: n += 1\n  return n\nres0 = [f(1) + f(1) + f(x) for x in in0]",
        "def f(x): return -x % 3\nres0 = sorted(in0, key=f), list(map(f, in0)), min(1, 2, key=f)",
        "def f(n): return [n] * 900 if n < 0 else f(n - 1)[:] + []\nres0 = [f(40)[0], len(in0)]",
        "def f(x): return x\nres0 = f(1)\ndef g(x): return f(x) + 1\nres0 += g(len(in0))",
    ],
)
def test_it_runs_in_lockstep_without_cpython(program):
    sandbox = Sandbox()
    tester = DifferentialTester(3, 1, sandbox)
    tester.check(program, ROWS)
    assert tester.counts["in lockstep"] == tester.counts["passed"] == len(ROWS)
    assert python_calls(sandbox.native_engine(3, 0).run_in_lockstep, program, ROWS) == []


@pytest.mark.parametrize(
    "program",
    [
        f"{DOWN}res0 = f(in0 + 52)",
        f"{DOWN}res0 = sum([f(in0) for _ in range(9)])",
        f"{DOWN}res0 = len(list(map(f, [8] * in0)))",
        f"{DOWN}res0 = f(1, 2) if in0 else 0",
        "def f(n): return [f(n) for _ in 'a'] if n else 0\nres0 = f(in0)",
        "def f():\n  a = [0] * in0\n  b = [a]\n  a += a\n  return b\nf()\nres0 = 0",
        "x = 1\ndef f():\n  if in0: x = 2\n  return x\nres0 = f()",
        "def f(): y = 1\nf()\nres0 = in0 and y",
    ],
)
def test_both_engines_fail_on_the_same_cases(program):
    counts = check(program, range(16), max_length=14, max_loops=80)
    assert min(counts["passed"], counts["failed"]) > 0


@pytest.mark.parametrize(
    "program",
    [
        f"res0 = f(1)\n{DOWN}",
        f"def g(): return f(1)\nres0 = g()\n{DOWN}",
        f"{DOWN}{DOWN}res0 = f(1)",
        f"{DOWN}g = f\nres0 = g(1)",
        f"{DOWN}f = 1\nres0 = f(1)",
        f"{DOWN}res0 = [f(1) for f in [1]]",
        f"{DOWN}def g(f): return f(1)\nres0 = g(1)",
        f"{DOWN}res0 = sum(f(59) for _ in 'a')",
        "if in0:\n  def f(): return 1\nres0 = f()",
        "def f():\n  def g(): return 1\n  return g()\nres0 = f()",
        "def res0(): return 1",
    ],
)
def test_a_function_that_is_used_as_a_value_or_too_early_is_left_to_python(program):
    tester = DifferentialTester(1, 1)
    tester.check(program, [[0], [1]])
    assert tester.counts["uncovered"] == 2


@pytest.mark.parametrize(
    "program",
    [
        "def f(a, a): pass",
        "return 1",
        "for i in in0:\n  def f(): break",
        "def f(,): pass",
        "max([1], key=lambda x(y): 0)",
    ],
)
def test_an_invalid_definition_is_refused(program):
    tester = DifferentialTester(1, 1)
    tester.check(f"res0 = 0\n{program}", [[[]]])
    assert tester.counts["invalid"] == 1


def test_random_programs_agree_and_nearly_all_are_covered():
    programs = FunctionPrograms(seed=1)
    tester = DifferentialTester(3, 2, Sandbox(constants=CONSTANTS, max_loops=200))
    for make in [programs.program, programs.program, programs.mangled] * 30:
        tester.check(make(), [programs.inputs() for _ in range(5)])
    assert min(tester.counts["passed"], tester.counts["failed"]) > 50
    assert tester.counts["uncovered"] < 30
