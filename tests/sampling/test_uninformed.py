from collections import Counter
from itertools import chain, pairwise

import numpy as np
import pytest

from tests.sampling.contexts import blank, samples


def test_all_takes_every_case():
    assert samples("all", blank(3), 2) == [[0, 1, 2], [0, 1, 2]]


def test_random_takes_every_subset_equally_often():
    counts = Counter(map(frozenset, samples("random:rate=0.4", blank(5), 3000)))
    assert len(counts) == 10
    assert all(abs(count - 300) < 70 for count in counts.values())


@pytest.mark.parametrize(
    ("options", "cases", "swaps"),
    [("rate=0.25", 20, 1), ("rate=0.25,step=2", 20, 2), ("rate=0.25,step=9", 20, 5),
     ("rate=0.8,step=3", 10, 2), ("rate=1", 4, 0)],
)  # fmt: skip
def test_rolling_swaps_its_oldest_cases_for_ones_outside(options, cases, swaps):
    drawn = samples(f"rolling:{options}", blank(cases), 100)
    for old, new in pairwise(drawn):
        assert new[: len(old) - swaps] == old[swaps:]
        assert len(new) == len(old)
        assert len(set(new) - set(old)) == swaps
    assert set(chain(*drawn)) == set(range(cases))


@pytest.mark.parametrize("size", [1, 3, 5, 7, 10])
def test_disjoint_uses_every_case_before_any_again(size):
    drawn = samples(f"disjoint:rate={size / 10}", blank(10), 30)
    assert all(len(set(sample)) == size for sample in drawn)
    rounds = np.reshape(drawn, (-1, 10))
    assert (np.sort(rounds) == np.arange(10)).all()
    assert len(np.unique(rounds, axis=0)) > 1
