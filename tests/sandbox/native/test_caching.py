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
COSTLY = "sum(list(map(lambda x: x * 3 + 1 + 0 * x - 0 * x, {})))"
TOTAL = COSTLY.format("xs")


def distinct(programs):
    """Return the programs with a comment each, as a repeated one would not be run again."""
    return ProgramTexts.of([f"{text}\n# {number}" for number, text in enumerate(programs)])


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
    assert check(distinct(programs * 2), ROWS)


LONG = " + ".join(f"k * {number}" for number in range(20))


@pytest.mark.parametrize(
    ("befores", "memoized", "after"),
    [
        # A loop's lists, with and without a second name.
        (["ys = [1]", "ys = xs", "ys = xs[:]"], "for k in range(9): xs.append(len(ys))", "pass"),
        (["ys = xs", "ys = xs[:]", "ys = [xs]"], "for k in range(9): xs.insert(0, k)", "pass"),
        (["ys = {1: xs}", "ys = [(xs,)]"], "for k in range(9): xs.append(k)", "pass"),
        (["ys = [1]", "ys = xs[:]"], "for k in range(9): ys = xs", "ys.append(1)"),
        (["ys = xs", "ys = xs[:]"], "for k in range(9):\n  if ys: ys.pop()\n  ys = 0", "pass"),
        # What it leaves unset, what only some lanes run, and the iterations that it counts.
        (["ys = 1", "k = 5; ys = 2"], "for k in xs:\n  for j in xs: ys += k", "ys += k"),
        (["ys = 0", "ys = 3"], "if in0 > ys:\n  for k in range(9): xs += [k]", "xs.append(0)"),
        (
            ["ys = 0", "ys = len([0 for j in range(950)]) * 0"],
            "while ys < in0 * 9: ys += 1",
            "pass",
        ),
        # A subroutine's list is new each time, unless it is a variable's.
        (["k = 1", "k = 2"], f"ys = [{LONG}]", "ys.append(in0)"),
        (["k = 1", "k = 2"], f"ys = xs if {LONG} else []", "ys.append(1)"),
        (["k = 'a'", "k = in1 + 'é'", "k = in1[:1] * 2"], f"ys = {LONG}", "ys += 'b'"),
        # Its text may also stand where it is no subroutine.
        (["k = 0; ys = 0"], f"ys = xs[{LONG}]\ndel xs[{LONG}]", f"ys += xs[{LONG}]"),
        (["k = 1"], f"ys = {LONG}", f"ys = [{LONG} for k in xs]"),
    ],
)
def test_a_memoized_loop_or_subroutine_leaves_what_running_it_would(befores, memoized, after):
    ending = "res0 = len(str([xs, ys]))\nres1 = sum(map(ord, str([ys, xs, in2]))) * 3 + len(xs)"
    programs = [f"xs = in2[:6] + [2, 3]\n{text}\n{memoized}\n{after}\n{ending}" for text in befores]
    texts = distinct([text for text in programs for _ in range(4)] * 2)
    assert check(texts, ROWS) and check(texts, ROWS[:1])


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
