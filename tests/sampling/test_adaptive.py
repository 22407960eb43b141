import numpy as np
import pytest

from tests.sampling.contexts import PAPER_SOLVES, samples


@pytest.mark.parametrize("delta", [0, 1, 3, 6, 12])
def test_it_stops_as_soon_as_no_case_is_more_than_delta_away(delta):
    errors = np.random.default_rng(0).integers(2, size=(12, 60))
    distances = (errors.T[:, np.newaxis] != errors.T).sum(axis=2)
    for sample in samples(f"adaptive:delta={delta},parent_rate=1", errors, 10):
        assert distances[sample].min(axis=0).max() <= delta
        assert len(sample) == 1 or distances[sample[:-1]].min(axis=0).max() > delta


def test_it_takes_one_of_the_papers_two_synonymous_cases():
    drawn = samples("adaptive:parent_rate=1", ~PAPER_SOLVES.T, 30)
    assert set(map(frozenset, drawn)) == {frozenset({0, 1, 2, 3}), frozenset({1, 2, 3, 4})}


def test_it_runs_parents_on_its_schedule():
    calls = []
    samples("adaptive:parent_rate=0.5,interval=3", np.zeros((10, 8)), 7, calls)
    assert [(generation, len(parents)) for generation, parents, _ in calls] == [
        (0, 5),
        (3, 5),
        (6, 5),
    ]
