from dataclasses import dataclass

import numpy as np
import pytest

from g3p import InputError
from g3p.errors import G3PWarning
from g3p.evolution import solutions
from g3p.evolution.budget import Budget
from g3p.evolution.loop import Evolution
from g3p.evolution.statistics import behavioral_diversity
from tests.toy_problems import Tables


@dataclass
class First:
    size: int = 1

    def sample(self, context):
        return np.arange(self.size)


class Last:
    """With no elites, the population stays as it is."""

    def select(self, errors, count, rng):
        return np.arange(len(errors))[-count:]


def evolve(errors, sampler, budget=10**6, generations=None, elites=0, keep_going=False):
    tables = Tables(errors)
    size, cases = tables.errors.shape
    plan = Budget.plan(budget, generations, sampler, cases, size)
    evolution = Evolution(tables, range(cases), sampler, Last(), plan, 1, size, elites, keep_going)
    rows = []
    while not evolution.finished:
        if done := evolution.step():
            rows.append(done[0])
    return evolution, rows


def test_elites_have_the_lowest_total_on_the_sample_and_ties_keep_their_order():
    errors = [[3, 3, 0], [1, 1, 9], [0, 1, 8], [2, 0, 7], [4, 4, 6]]
    evolution, _ = evolve(errors, First(2), generations=2, elites=2)
    assert evolution.representation.populations[0][:, 2].tolist() == [8, 9, 8, 7, 6]


def test_a_row_of_statistics_describes_the_sample():
    _, rows = evolve([[1, 0, 5], [1, 0, 6], [2, 4, 0], [0, 2, 0]], First(2), generations=2)
    assert rows[1]._asdict() == {
        "generation": 1,
        "executions": 16,
        "checks": 0,
        "sample_size": 2,
        "best_error": 1,
        "mean_error": 2.5,
        "mean_size": 1,
        "diversity": 0.75,
    }


@pytest.mark.parametrize("cases", [1, 10, 200])
@pytest.mark.parametrize("values", [(0, 1), (0, 1, 2, 4, 0.1, 2e12)])
def test_diversity_counts_the_distinct_error_vectors(cases, values):
    rng = np.random.default_rng(cases)
    errors = rng.choice(np.array(values, float), (400, cases))[rng.integers(400, size=1000)]
    assert behavioral_diversity(errors) == len(set(map(tuple, errors))) / 1000


def test_the_case_that_caught_most_candidates_is_tried_first_next_time():
    errors = [[0, 0, 0, 0, 1], [0, 0, 0, 0, 1], [0, 0, 1, 0, 0], [1, 0, 0, 0, 0]]
    evolution, rows = evolve(errors, First(), generations=2)
    assert [row.checks for row in rows] == [5 + 5 + 3, 13 + 1 + 1 + 2]
    assert [row.executions for row in rows] == [4, 8]
    assert evolution.state.solution is None


@pytest.mark.parametrize(("keep_going", "generations"), [(False, 1), (True, 3)])
def test_checks_end_with_the_first_solution(keep_going, generations):
    errors = [[0, 1, 0], [0, 0, 0], [1, 0, 0]]
    evolution, rows = evolve(errors, First(), generations=3, keep_going=keep_going)
    tally = evolution.state.tally
    assert [row.checks for row in rows] == [2 + 3] * generations
    assert (tally.solved_generation, tally.solved_executions) == (0, 3)
    assert evolution.state.solution.tolist() == [[0, 0, 0]]


def test_the_best_program_is_judged_on_all_cases():
    evolution, _ = evolve([[0, 5, 5], [1, 0, 0], [0.1, 0, 0.5]], First(), generations=1)
    assert evolution.judge.best_program(evolution.state)[0].tolist() == [[0.1, 0, 0.5]]


@pytest.mark.parametrize("batch", [2, 100])
def test_a_generations_best_is_kept_though_it_has_no_children(monkeypatch, batch):
    monkeypatch.setattr(solutions, "MAX_CONTENDERS", batch)
    monkeypatch.setattr(Last, "select", lambda _, errors, count, rng: np.full(count, 1))
    evolution, rows = evolve([[1, 1], [2, 2]], First(), generations=5)
    assert [row.best_error for row in rows] == [1, 2, 2, 2, 2]
    assert evolution.judge.best_program(evolution.state)[0].tolist() == [[1, 1]]
    assert len(evolution.state.contenders) == 5 % batch


@pytest.mark.parametrize(("budget", "generations"), [(12, 1), (119, 9), (120, 10)])
def test_a_sampler_that_states_no_cost_runs_until_the_budget_is_spent(budget, generations):
    evolution, rows = evolve(np.ones((4, 9)), First(3), budget)
    assert (len(rows), evolution.state.tally.executions) == (generations, 12 * generations)


def test_a_sampler_cannot_overspend_by_catching_errors():
    class Greedy:
        def sample(self, context):
            for case in range(context.case_count):
                try:
                    context.evaluate(range(4), [case])
                except Exception:
                    continue
            return [0]

    evolution, rows = evolve(np.ones((4, 9)), Greedy(), budget=50)
    assert (len(rows), evolution.state.tally.executions) == (1, 48)


def test_a_sampler_that_understates_its_cost_is_stopped():
    class Modest(First):
        def cost(self, cases, population):
            return 1

    with pytest.warns(G3PWarning, match="spends more than the cost it states"):
        evolution, _ = evolve(np.ones((4, 9)), Modest(9), budget=360)
    assert evolution.state.tally.executions == 360 + 36


def test_a_budget_below_the_first_generation_is_an_error():
    with pytest.raises(InputError, match="less than the first generation"):
        evolve(np.ones((4, 9)), First(3), budget=11)
