import tracemalloc

import numpy as np

from tests.sampling.contexts import samples


def one_odd_case(case, individuals=20, cases=50):
    errors = np.zeros((individuals, cases))
    errors[:, case] = 7
    return errors


def test_the_parents_run_on_all_cases_once_in_each_interval():
    calls = []
    samples("informed:parent_rate=0.29,interval=4", np.zeros((100, 30)), 9, calls)
    assert [generation for generation, _, _ in calls] == [0, 4, 8]
    assert all(len(set(parents)) == 29 and cases == list(range(30)) for _, parents, cases in calls)
    assert calls[0][1] != calls[1][1]


def test_distances_hold_until_the_next_update_and_the_sample_is_drawn_anew():
    drawn = samples("informed:rate=0.04,interval=5", one_odd_case, 10)
    assert all(0 in sample for sample in drawn[:5])
    assert all(5 in sample for sample in drawn[5:])
    assert len(set(map(frozenset, drawn[:5]))) > 1


def test_only_passing_and_failing_count_not_the_size_of_an_error():
    sizes = np.random.default_rng(0).integers(1, 1000, (20, 50))
    passes = np.random.default_rng(1).random((20, 50)) < 0.5
    spec = "informed:parent_rate=1,interval=1"
    assert samples(spec, sizes * ~passes, 5) == samples(spec, ~passes, 5)


def test_memory_is_linear_in_the_number_of_cases():
    errors = np.random.default_rng(0).integers(2, size=(4, 100_000)).astype(float)
    tracemalloc.start()
    (sample,) = samples("informed:parent_rate=1", errors, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(set(sample)) == 5000
    assert peak < 500 * 100_000
