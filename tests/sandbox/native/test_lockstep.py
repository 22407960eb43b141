"""Cases that run side by side must not see each other."""

import numpy as np
import pytest

from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer
from tests.engines import needs_native
from tests.sandbox.native.differential import DifferentialTester

pytestmark = needs_native
ROWS = [[n, list(range(n))] for n in (3, 0, 5, 1, 0, 30, 2, 45)]


@pytest.mark.parametrize(
    "program",
    [
        "a = b = []\nif in0 > 2: a.append(1)\nres0 = b",
        "a = []\nb = a if in0 else [7]\nb.append(in0)\nres0 = a + b",
        "a = [1, 2]\nfor x in a:\n  if x < in0: a.append(x + 2)\nres0 = a",
        "res0 = 0\nfor x in in1:\n  if x % 2: continue\n  if x > 3: break\n"
        "  res0 += 1\nelse: res0 = -res0",
        "x = 9\nfor x in in1: pass\nres0 = x",
        "res0 = [7 for a, b in zip(in1, [1, 2, 3])]",
        "res0 = [7 for x in [1, 2, 3] if x < in0]",
        "res0 = any(x > 3 for x in in1) or (1 < in0 < 3 and 'two')",
        "res0 = list(map(lambda x: 1 // in0, in1))",
        "res0 = list(map(lambda x: x + sum(map(lambda x: x, in1)), in1))",
        "res0 = list(map(lambda x: x + in1.pop(), in1))",
        "a = []\nres0 = [a, a]\nif in0: a.append(in0)",
        "res0 = [[] for x in range(3)]\nres0[in0 % 3].append(in0)",
        "a = [1]\nres0 = [a for x in in1]\na.append(in0)",
        "res0 = [i for i, (x, y) in enumerate(zip([1, 2, 3], in1)) if x != in0]",
        "if in0: res0 = 1",
        "res0 = 0\nwhile in0 % 7 != 3: in0 = (in0 * 2) % 14",
        "a = [0]\nwhile a[0] < 20 * in0: a[0] += 1\nres0 = a",
        "a = []\nwhile len(a) < 20 * in0: a.append(0)\nres0 = len(a)",
    ],
)
def test_lanes_diverge_and_converge(program):
    tester = DifferentialTester(2, 1)
    tester.check(program, ROWS)
    assert tester.counts["in lockstep"] == len(ROWS)


def errors(programs, count, expected):
    rows = tuple((n,) for n in range(count))
    cases = Cases(rows, tuple((expected(n),) for n in range(count)), ("int",), ("int",))
    scorer = SandboxScorer(Sandbox("native"), cases, Measure())
    return scorer.errors(ProgramTexts.of(programs), np.arange(len(programs)), np.arange(count))


@pytest.mark.parametrize(
    "program",
    [
        "a = dict(b=[1])\na['b'].append(in0)\nres0 = a['b'][1]",
        "a = [in0] * 900\nfor i in range(200): a = a[::-1]\nres0 = a[0]",
    ],
    ids=["nested lists", "much memory"],
)
def test_a_batch_that_cannot_run_in_lockstep_runs_in_narrower_ones(program):
    assert not errors([program], 600, lambda n: n).any()


def test_no_program_depends_on_the_lines_and_variables_kept_from_earlier_ones():
    programs = [f"v{n} = [{'1, ' * 200}in0]\nres0 = v{n}[-1]" for n in range(1500)]
    programs += [f"v = [{'1, ' * 900}{n}]\nres0 = in0" for n in range(400)]
    assert not errors(programs, 2, lambda n: n).any()
