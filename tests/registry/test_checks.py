import re
from fractions import Fraction

import numpy as np
import pytest

from g3p.errors import G3PError
from g3p.registry import checked_cases, checked_cost, checked_parents
from tests.sampling.contexts import Context, blank
from tests.selection.exact import context_of


class Mine:
    def __init__(self, answer):
        self.answer = answer

    def select(self, errors, count, rng):
        return self.answer(errors) if callable(self.answer) else self.answer

    def sample(self, context):
        return self.answer

    def cost(self, case_count, population_size):
        return self.answer


def parents(answer):
    return checked_parents(Mine(answer), context_of(blank(3)), 2, np.random.default_rng(0))


def cases(answer):
    return checked_cases(Mine(answer), Context(blank(3), 0, []))


@pytest.mark.parametrize("answer", [[0, 1], (0, 1), range(2), np.arange(2, dtype=np.uint8)])
def test_any_sequence_of_integers_will_do(answer):
    for numbers in (parents(answer), cases(answer)):
        assert (numbers.tolist(), numbers.dtype) == ([0, 1], np.int64)


def test_the_result_does_not_change_when_the_strategy_reuses_its_array():
    answer = np.arange(2)
    assert not np.shares_memory(cases(answer), answer)


@pytest.mark.parametrize(
    ("call", "answer", "message"),
    [
        (parents, None, "selector Mine returned None instead of"),
        (parents, 1, "returned 1 instead of an array"),
        (parents, [[0], [1, 2]], "instead of an array"),
        (parents, [0], "returned 1 parents instead of 2"),
        (parents, [[0], [1]], "shape (2, 1)"),
        (parents, [0.0, 1.0], "type float64"),
        (parents, [True, False], "type bool"),
        (parents, [0, 4], "row 4, but rows are numbered 0 to 3"),
        (parents, [-1, 0], "row -1"),
        (cases, [], "sampler Mine returned no cases"),
        (cases, {0, 1}, "{0, 1} instead of an array"),
        (cases, [0, 2, 2], "case 2 more than once"),
        (cases, [3], "case 3, but cases are numbered 0 to 2"),
    ],
)
def test_nonsense_gets_an_error_that_names_the_strategy(call, answer, message):
    with pytest.raises(G3PError, match=re.escape(message)):
        call(answer)


def test_an_exception_is_reported_at_the_strategys_own_line():
    def answer(errors):
        return np.concatenate([])

    place = f"{__file__}:{answer.__code__.co_firstlineno + 1}"
    with pytest.raises(G3PError, match=re.escape(f"{place}: selector Mine failed: ValueError")):
        parents(answer)


def test_the_matrix_is_read_only_for_the_selector_alone():
    errors = blank(3)
    with pytest.raises(G3PError, match="read-only"):
        checked_parents(Mine(lambda matrix: matrix.fill(1)), context_of(errors), 2, None)
    assert errors.flags.writeable and not errors.any()


def test_ctrl_c_is_not_a_fault():
    def answer(errors):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        parents(answer)


def test_a_cost_is_exact_or_absent():
    assert checked_cost(Mine(0.1), 3, 4) == Fraction(1, 10)
    assert checked_cost(Mine(None), 3, 4) is checked_cost(object(), 3, 4) is None


@pytest.mark.parametrize("cost", [0, -1, float("nan"), float("inf"), "3", True])
def test_a_cost_must_be_a_positive_number(cost):
    with pytest.raises(G3PError, match=r"sampler Mine returned .* as its cost"):
        checked_cost(Mine(cost), 3, 4)
