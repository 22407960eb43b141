import numpy as np
import pytest

from g3p.selection.plexicase import shares_of
from tests.selection.exact import assert_frequencies, related_population, small_matrices


def probabilities(errors, alpha=1):
    distinct, group_of, clones = np.unique(errors, axis=0, return_inverse=True, return_counts=True)
    weights = np.array([share**alpha if share else 0 for share in naive_shares(distinct)])
    return (weights / weights.sum() / clones)[group_of.ravel()]


def naive_shares(errors):
    front = [
        row
        for row, own in enumerate(errors)
        if not any((other <= own).all() and (other < own).any() for other in errors)
    ]
    best = [[row for row in front if case[row] == case[front].min()] for case in errors.T]
    elite_counts = [sum(row in rows for rows in best) for row in range(len(errors))]
    shares = np.zeros(len(errors))
    for rows in best:
        for row in rows:
            shares[row] += elite_counts[row] / sum(elite_counts[other] for other in rows)
    return shares


@small_matrices
@pytest.mark.parametrize("alpha", [0, 1, 2.5])
def test_frequencies_match_the_definition(errors, alpha):
    assert_frequencies(f"plexicase:alpha={alpha}", errors, probabilities(errors, alpha))


def test_clones_share_one_vectors_chance():
    errors = [[0, 0, 1]] * 98 + [[0, 1, 0], [1, 0, 0]]
    assert_frequencies("plexicase", errors, [1 / 3 / 98] * 98 + [1 / 3] * 2)


def test_alpha_applies_to_a_vector_and_not_to_each_clone():
    assert_frequencies("plexicase:alpha=2", [[0, 1]] * 99 + [[1, 0]], [0.5 / 99] * 99 + [0.5])


def test_a_case_is_shared_by_how_many_cases_each_is_best_on():
    errors = [[0, 0, 0, 1], [0, 1, 1, 0], [0, 1, 1, 1]]
    assert_frequencies("plexicase", errors, [(3 / 5 + 2) / 4, (2 / 5 + 1) / 4, 0])


def test_a_huge_alpha_always_takes_the_likeliest():
    assert_frequencies("plexicase:alpha=1e6", [[0, 0, 1], [1, 1, 0]], [1, 0])


@pytest.mark.parametrize("levels", [2, 3, 20])
def test_shares_match_the_definition_in_a_larger_population(levels):
    errors = related_population(150, 9, levels)
    shares, group_of = shares_of(errors)
    assert (shares / 9 / np.bincount(group_of))[group_of] == pytest.approx(probabilities(errors))
