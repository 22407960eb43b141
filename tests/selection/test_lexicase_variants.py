from functools import partial
from math import prod
from statistics import median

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

MODES = ["static", "semi-dynamic", "dynamic"]


def deviation(values):
    middle = median(values)
    return median(abs(value - middle) for value in values)


def epsilon_survivors(errors, mode, order):
    survivors = list(range(len(errors)))
    for case in order:
        everyone, left = [row[case] for row in errors], [errors[row][case] for row in survivors]
        best = min(everyone if mode == "static" else left)
        epsilon = deviation(left if mode == "dynamic" else everyone)
        survivors = [row for row in survivors if errors[row][case] - best <= epsilon] or survivors
    return survivors


def batch_survivors(errors, size, order):
    batches = [order[start : start + size] for start in range(0, len(order), size)]
    means = [[sum(row[case] for case in batch) / len(batch) for batch in batches] for row in errors]
    return lexicase_survivors(means, range(len(batches)))


def assert_replays(spec, errors, survivors_of, count=40):
    """Each parent is the one that its tie-breaker picks among the textbook's survivors."""
    rows = errors.tolist()
    expected = []
    for tie_breaker, survivors in replay(survivors_of, errors.shape[1], count):
        by_group = sorted(survivors, key=lambda row: rows.index(rows[row]))
        expected.append(by_group[tie_breaker % len(survivors)])
    assert select(spec, errors, count).tolist() == expected


@small_matrices
@pytest.mark.parametrize("mode", MODES)
def test_epsilon_frequencies_match_exact_enumeration(errors, mode):
    exact = over_all_orders(errors, partial(epsilon_survivors, errors, mode))
    assert_frequencies(f"epsilon-lexicase:mode={mode}", errors, exact)


def test_epsilon_keeps_an_error_that_is_exactly_one_deviation_from_the_best():
    assert_frequencies("epsilon-lexicase", [[0.1], [0.3], [0.7]], [1 / 2, 1 / 2, 0])


@pytest.mark.parametrize("mode", ["semi-dynamic", "dynamic"])
@pytest.mark.parametrize("levels", [2, 4, 1000])
@pytest.mark.parametrize("shape", [(150, 3), (151, 12)])
def test_epsilon_picks_the_textbook_parents_in_a_larger_population(shape, levels, mode):
    errors = related_population(*shape, levels) / 10
    errors[:, 0] = errors[:, 0] > errors[:, 0].mean()
    textbook = partial(epsilon_survivors, errors.tolist(), mode)
    assert_replays(f"epsilon-lexicase:mode={mode}", errors, textbook)


@small_matrices
@pytest.mark.parametrize("size", [1, 2, 3, 10**30])
def test_batch_frequencies_match_exact_enumeration(errors, size):
    exact = over_all_orders(errors, partial(batch_survivors, errors, size))
    assert_frequencies(f"batch-lexicase:size={size}", errors, exact)


@pytest.mark.parametrize("levels", [2, 9])
def test_batch_picks_the_textbook_parents_in_a_larger_population(levels):
    errors = related_population(150, 14, levels)
    assert_replays("batch-lexicase:size=4", errors, partial(batch_survivors, errors.tolist(), 4))


@small_matrices
def test_weighted_frequencies_match_exact_enumeration(errors):
    weights = [1 + sum(error > 0 for error in case) for case in zip(*errors, strict=True)]

    def chance_of(order):
        drawn = [weights[case] for case in order]
        return prod(weight / sum(drawn[position:]) for position, weight in enumerate(drawn))

    exact = over_all_orders(errors, partial(lexicase_survivors, errors), chance_of)
    assert_frequencies("weighted-lexicase", errors, exact)


def test_weighted_favors_the_one_who_passes_the_hard_case():
    errors = np.array([[0, 1]] + [[1, 0]] * 7)
    assert_frequencies("weighted-lexicase", errors, [8 / 10] + [2 / 70] * 7)
