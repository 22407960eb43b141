from fractions import Fraction
from functools import partial
from math import exp

import numpy as np
import pytest

from g3p._core.streams import draw_key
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
@pytest.mark.parametrize("pressure", [0.5, 3])
def test_frequencies_match_a_plain_softmax_and_matrix_product(errors, pressure):
    weights = np.exp(np.random.default_rng(1).normal(0, pressure, (200_000, len(errors[0]))))
    weights /= weights.sum(axis=1, keepdims=True)
    vectors, group_of, copies = np.unique(errors, axis=0, return_inverse=True, return_counts=True)
    scores = weights @ (vectors - vectors.min(axis=0)).T
    wins = np.bincount(scores.argmin(axis=1), minlength=len(vectors)) / len(weights)
    found = np.bincount(select(f"dalex:pressure={pressure}", errors, 20_000), minlength=len(errors))
    assert found / 20_000 == pytest.approx((wins / copies)[group_of.ravel()], abs=0.015)


@small_matrices
@pytest.mark.parametrize("pressure", [1e9, 1e308])
def test_it_becomes_lexicase_under_high_pressure(errors, pressure):
    exact = over_all_orders(errors, partial(lexicase_survivors, errors))
    assert_frequencies(f"dalex:pressure={pressure}", errors, exact)


def test_without_pressure_it_draws_among_the_lowest_totals():
    errors = [[0, 3, 0], [1, 1, 1], [1, 1, 1], [2, 2, 0]]
    assert_frequencies("dalex:pressure=0", errors, [1 / 3, 1 / 3, 1 / 3, 0])


@pytest.mark.parametrize("pressure", [0.3, 3, 20, 100])
@pytest.mark.parametrize("values", [[0, 1], [0, 1, 5, 2e12]])
def test_each_parent_has_the_lowest_weighted_error_in_exact_arithmetic(values, pressure):
    errors = np.take(values, related_population(40, 12, len(values)).astype(int)).astype(int)
    rng = np.random.default_rng(0)
    draw_key(rng)
    draws = -np.sort(rng.standard_normal((30, 12)), axis=1)
    orders = [order for _, order in replay(list, 12, 30)]
    parents = select(f"dalex:pressure={pressure}", errors, 30)
    for parent, order, descending in zip(parents, orders, draws, strict=True):
        weights = np.array([Fraction(exp(pressure * draw)) for draw in descending])
        scores = errors[:, order].astype(object) @ weights
        assert scores[parent] == scores.min()
