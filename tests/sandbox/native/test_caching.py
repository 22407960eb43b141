"""What the native engine keeps from one program or iteration must not change the next."""

import numpy as np
import pytest

from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer
from tests.engines import needs_native
from tests.sandbox.native.related_programs import check, check_family, check_markers

pytestmark = needs_native
ROWS = [[n, "abc"[:n], list(range(n))] for n in (3, 0, 5, 1, 30)]
COSTLY = "sum(list(map(lambda x: x * 3 + 1, {})))"
TOTAL = COSTLY.format("xs")


@pytest.mark.parametrize(
    "statements",
    [
        f"xs = [1, 2, in0]\nfor k in range(9):\n  xs[k % 3] += k\n  res0 += {TOTAL}",
        f"xs = [1, in0]\nfor k in range(9):\n  xs.pop(); xs.append(k // 3)\n  res0 += {TOTAL}",
        f"xs = ys = [in0]\nfor k in range(9):\n  ys.insert(0, k); ys.pop()\n  res0 += {TOTAL}",
        f"xs = in2\nfor k in range(40): res0 += {TOTAL}",
        f"xs = [2] * 40\nfor k in range(in0 * 5): res0 += {TOTAL}",
        f"xs = in2\nres0 = sum([{TOTAL} + k * k - k + 1 for k in in2[:5]])",
        f"xs, k = in2, 2\nres0 = {TOTAL} + k * k - k + 1",
        f"xs = in2\nif in0 > 2: res0 = {TOTAL}\nelse: res1 = in0 and {TOTAL}",
        f"xs = in2\nres0 = {COSTLY.format('xs[:xs.pop()]')} + len(xs)",
        f"for k in range(300):\n  xs = [k] * 900\n  res0 += {COSTLY.format('xs[:2]')}",
        f"for k in [1, 1, True, 1.0, 1]: res0 += len(str(k) * 2 + str({COSTLY.format('[k]')}))",
    ],
)
def test_a_memoized_result_is_reused_only_while_its_variables_are_unchanged(statements):
    others = [f"xs = {xs}\nres0 = res1 = {TOTAL}" for xs in ("in2", "[in0, 7]", "[7, in0]")]
    programs = [f"res0 = res1 = 0\n{statements}"] * 3 + [text for text in others for _ in range(3)]
    assert check(ProgramTexts.of(programs * 2), ROWS)


@pytest.mark.parametrize("seed", range(8))
def test_a_family_of_random_programs_agrees_with_the_python_engine(seed):
    assert check_family(seed, size=30, cases=4)


def test_the_native_engine_reads_block_markers_as_the_indentation_they_stand_for():
    programs = [
        "res0 = res1 = 0{::}if in0:{: res0 = 1{::}  res1 = 2:}  res1 += 5",
        "res0 = len('{:'){::}res1 = len(':} # {::}')",
        "res0 = (1 +{::}2){::}res1 = 3 # it's{::}res1 += 4",
        "res0 = res1 = forCounter0 = 7{::}forCounter = 4{::}res1 = forCounter% + 3",
        ":}:}res0 = 1 | 2{::}{::}\n\nres1 = 3{:",
    ]
    assert check(ProgramTexts.of(programs, marked=True), ROWS) and check_markers(0, 200)


def test_a_line_that_was_read_as_plain_text_still_gets_its_counter_when_marked():
    program = "forCounter = 8\nforCounter03 = 50\nres0 = forCounter%3"
    scorer = SandboxScorer(
        Sandbox(), Cases(((0,),), ((0,),), ("int",), ("int",)), Measure("distance")
    )
    only = np.zeros(1, np.int64)
    found = [
        scorer.errors(ProgramTexts.of([program], marked), only, only) for marked in (False, True)
    ]
    assert [errors.item() for errors in found] == [2, 50]
