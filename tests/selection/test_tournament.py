from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from g3p import make_selector
from tests.selection.exact import assert_frequencies, small_matrices


def over_all_tournaments(penalties, size):
    shares = np.zeros(len(penalties))
    for entrants in product(range(len(penalties)), repeat=size):
        lowest = min(penalties[row] for row in entrants)
        winners = [row for row in entrants if penalties[row] == lowest]
        np.add.at(shares, winners, 1 / len(winners))
    return shares / shares.sum()


@small_matrices
@pytest.mark.parametrize("size", [1, 3])
def test_frequencies_match_exact_enumeration(errors, size):
    exact = over_all_tournaments([sum(row) for row in errors], size)
    assert_frequencies(f"tournament:size={size}", errors, exact)


def test_the_worse_of_two_wins_only_if_all_seven_draws_find_it():
    assert_frequencies("tournament", [[1, 1], [0, 1]], [1 / 128, 127 / 128])


def shared_fitness(errors):
    fitness = [Fraction(0)] * len(errors)
    for case in zip(*errors, strict=True):
        rewards = [1 - Fraction(error) / Fraction(max(case) or 1) for error in case]
        for row, reward in enumerate(rewards):
            fitness[row] += reward / sum(rewards) if reward else 0
    return fitness


@small_matrices
def test_fitness_sharing_matches_exact_enumeration(errors):
    exact = over_all_tournaments([-fitness for fitness in shared_fitness(errors)], 3)
    assert_frequencies("fitness-sharing:size=3", errors, exact)


def test_fitness_sharing_prefers_one_rare_case_to_two_common_ones():
    errors = [[0, 1, 1], [1, 0, 0], [1, 0, 0], [1, 0, 0]]
    assert_frequencies("fitness-sharing:size=100", errors, [1, 0, 0, 0])


@pytest.mark.parametrize("seed", range(5))
def test_fitness_sharing_ranks_and_ties_as_exact_fractions_do(seed):
    errors = (np.random.default_rng(seed).random((24, 14)) < 0.7).astype(float)
    exact = np.array(shared_fitness(errors.tolist()))
    penalties = make_selector("fitness-sharing").penalties(errors)
    assert ((penalties[:, None] <= penalties) == (exact[:, None] >= exact)).all()
