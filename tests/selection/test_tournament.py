from itertools import product

import numpy as np
import pytest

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
