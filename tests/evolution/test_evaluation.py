import tracemalloc

import numpy as np
import pytest

from g3p import InputError
from g3p.evolution.evaluation import BudgetSpent, Evaluation
from tests.toy_problems import Tables


def generation_of(errors, allowance=10**9):
    tables = Tables(errors)
    return Evaluation(tables, tables.errors, tables.errors.shape, allowance), tables


@pytest.mark.parametrize("seed", range(30))
def test_each_individual_is_run_and_charged_once_on_each_case_asked_for(seed):
    rng = np.random.default_rng(seed)
    truth = rng.random((7, 9))
    generation, tables = generation_of(truth)
    asked = set()
    for _ in range(seed % 6):
        rows, cases = rng.integers(7, size=rng.integers(6)), rng.integers(9, size=rng.integers(7))
        errors = generation.evaluate(rows, cases)
        assert np.array_equal(errors, truth[np.ix_(rows, cases)])
        errors[:] = -1  # The sampler's own to spoil.
        asked |= {(row, case) for row in rows for case in cases}
    sample = rng.permutation(9)[:4]
    assert np.array_equal(generation.evaluate_everyone(sample)[0], truth[:, sample])
    asked |= {(row, case) for row in range(7) for case in sample}
    assert sorted(tables.executions) == sorted(asked)
    assert generation.executions == len(asked)


def test_an_evaluation_beyond_the_allowance_is_not_run():
    generation, tables = generation_of(np.ones((3, 4)), allowance=7)
    generation.evaluate([0], range(4))
    with pytest.raises(BudgetSpent):
        generation.evaluate([0, 1], range(4))
    assert generation.executions == len(tables.executions) == 4


@pytest.mark.parametrize("wrong", [[3], [-1], [0.0], [[0]], [True], 0, None, "0", [[0], [1, 2]]])
def test_wrong_numbers_never_reach_the_representation(wrong):
    generation, tables = generation_of(np.ones((3, 3)))
    with pytest.raises(InputError, match=r"its individuals .* from 0 to 2"):
        generation.evaluate(wrong, [0])
    with pytest.raises(InputError, match=r"its cases .* from 0 to 2"):
        generation.evaluate([0], wrong)
    assert not tables.executions


def test_memory_follows_the_executions_and_not_population_times_cases():
    class Ones(Tables):
        def evaluate(self, population, individuals, cases):
            return np.ones((len(individuals), len(cases)))

    shape = (1000, 100_000)
    tracemalloc.start()
    generation = Evaluation(Ones([]), None, shape, 10**9)
    generation.evaluate([3, 5], np.arange(100_000))
    generation.evaluate_everyone(np.arange(10))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < shape[0] * shape[1] / 8  # Less than a bit for each.
