from collections import Counter

import numpy as np
import pytest

from g3p._core.bitsets import pack_rows
from g3p.sampling.farthest_first import RemainingCases, farthest_first
from tests.sampling.contexts import PAPER_SOLVES


def traversals(solves, size, count):
    rng, packed = np.random.default_rng(0), pack_rows(solves)
    return [tuple(farthest_first(packed, size, rng).tolist()) for _ in range(count)]


def test_distances_are_those_of_the_papers_example():
    cases = RemainingCases(pack_rows(PAPER_SOLVES), 0)
    assert [[cases.distance(one, other) for other in range(5)] for one in range(5)] == [
        [0, 3, 5, 2, 0],
        [3, 0, 4, 1, 3],
        [5, 4, 0, 5, 5],
        [2, 1, 5, 0, 2],
        [0, 3, 5, 2, 0],
    ]


def test_the_papers_example_goes_from_the_first_case_to_the_third_and_the_second():
    assert {order for order in traversals(PAPER_SOLVES, 3, 100) if order[0] == 0} == {(0, 2, 1)}


def test_the_first_case_and_ties_are_drawn_uniformly():
    counts = Counter(traversals(PAPER_SOLVES, 2, 6000))
    exact = {(0, 2): 1200, (1, 2): 1200, (3, 2): 1200, (4, 2): 1200}
    exact |= {(2, 0): 400, (2, 3): 400, (2, 4): 400}
    assert counts.keys() == exact.keys()
    assert all(abs(counts[pair] - count) < 4 * count**0.5 for pair, count in exact.items())


def test_synonymous_cases_are_drawn_uniformly():
    counts = Counter(traversals(np.ones((4, 3), bool), 3, 4800))
    assert len(counts) == 24
    assert all(abs(count - 200) < 60 for count in counts.values())


@pytest.mark.parametrize("individuals", [1, 5, 64, 65, 300])
def test_each_case_is_as_far_from_those_before_it_as_any(individuals):
    solves = np.random.default_rng(1).random((40, individuals)) < 0.5
    distances = (solves[:, np.newaxis] != solves).sum(axis=2)
    for order in traversals(solves, 40, 3):
        assert sorted(order) == list(range(40))
        for position in range(1, 40):
            nearest = distances[list(order[:position])].min(axis=0)
            assert nearest[order[position]] == nearest.max()
