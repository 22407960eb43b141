from collections import Counter

from tests.sampling.contexts import blank, samples


def test_all_takes_every_case():
    assert samples("all", blank(3), 2) == [[0, 1, 2], [0, 1, 2]]


def test_random_takes_every_subset_equally_often():
    counts = Counter(map(frozenset, samples("random:rate=0.4", blank(5), 3000)))
    assert len(counts) == 10
    assert all(abs(count - 300) < 70 for count in counts.values())
