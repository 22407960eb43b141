from functools import partial

import numpy as np
import pytest

from tests.selection.exact import (
    assert_frequencies,
    lexicase_survivors,
    over_all_orders,
    related_population,
    replay,
    select,
    small_matrices,
)


@small_matrices
def test_frequencies_match_exact_enumeration(errors):
    exact = over_all_orders(errors, partial(lexicase_survivors, errors))
    assert_frequencies("lexicase", errors, exact)


def test_clones_split_the_share_of_their_error_vector():
    errors = [[0, 1], [0, 1], [0, 1], [1, 0]]
    assert_frequencies("lexicase", errors, [1 / 6, 1 / 6, 1 / 6, 1 / 2])


def test_each_of_a_thousand_clones_can_be_chosen():
    assert set(select("lexicase", np.ones((1000, 200)), 20_000).tolist()) == set(range(1000))


def test_negative_zero_is_a_pass_like_any_other():
    assert_frequencies("lexicase", [[0.0, 1], [-0.0, 1], [1, 1]], [1 / 2, 1 / 2, 0])


@pytest.mark.parametrize("levels", [2, 3, 50])
@pytest.mark.parametrize("shape", [(63, 9), (64, 30), (65, 30), (400, 12), (300, 70)])
def test_every_parent_is_the_one_that_the_textbook_algorithm_picks(shape, levels):
    errors = related_population(*shape, levels)
    selections = replay(partial(lexicase_survivors, errors.tolist()), shape[1], 100)
    expected = [survivors[tie_breaker % len(survivors)] for tie_breaker, survivors in selections]
    assert select("lexicase", errors, 100).tolist() == expected
