from functools import partial

import numpy as np
import pytest

from g3p.selection import lexicase
from tests.plain import plain_version
from tests.selection.exact import (
    SelectionRandom,
    assert_frequencies,
    lexicase_survivors,
    over_all_orders,
    related_population,
    select,
    small_matrices,
)


@small_matrices
def test_frequencies_match_exact_enumeration(errors):
    exact = over_all_orders(errors, partial(lexicase_survivors, errors))
    assert_frequencies("lexicase", errors, exact)


def test_individuals_with_equal_errors_split_one_probability():
    errors = [[0, 1], [0, 1], [0, 1], [1, 0]]
    assert_frequencies("lexicase", errors, [1 / 6, 1 / 6, 1 / 6, 1 / 2])


def test_each_of_a_thousand_equal_individuals_can_be_chosen():
    assert set(select("lexicase", np.ones((1000, 200)), 20_000).tolist()) == set(range(1000))


def test_negative_zero_is_a_pass_like_any_other():
    assert_frequencies("lexicase", [[0.0, 1], [-0.0, 1], [1, 1]], [1 / 2, 1 / 2, 0])


@pytest.mark.parametrize("levels", [2, 3, 50])
@pytest.mark.parametrize("shape", [(63, 9), (64, 30), (65, 30), (400, 12), (300, 70)])
def test_the_plain_version_agrees_draw_for_draw(shape, levels):
    errors = related_population(*shape, levels)
    plain, rows = plain_version(lexicase).lexicase, errors.tolist()
    expected = [plain(rows, SelectionRandom(selection)) for selection in range(100)]
    assert select("lexicase", errors, 100).tolist() == expected
