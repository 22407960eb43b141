from itertools import count, islice, pairwise

import numpy as np
import pytest

import g3p
from g3p.evolution.budget import Budget
from g3p.evolution.loop import Evolution
from g3p.evolution.restarts import Schedule, attempt_lengths
from g3p.evolution.solutions import Judge
from tests.toy_problems import Tables, impossible, interrupt, outcome, task


class Attempts(Tables):
    """Each first generation is the next of the tables."""

    def __init__(self, tables):
        super().__init__(tables)
        self.started = 0

    def create(self, size, rng):
        self.started += 1
        return self.errors[self.started - 1]


def evolve(tables, generations, keep_going=False, **more):
    attempts, sampler = Attempts(tables), g3p.make_sampler("all")
    _, size, cases = attempts.errors.shape
    budget, selector = Budget.plan(10**6, generations, sampler, cases, size), Same()
    evolution = Evolution(
        attempts, range(cases), sampler, selector, budget, 1, size, 0, keep_going, restart=2, **more
    )
    rows = []
    while not evolution.finished:
        rows.append(evolution.step()[0])
    return evolution, [row.best_error for row in rows]


def best_of(evolution):
    return evolution.judge.best_program(evolution.state)[0].tolist()


class Same:
    def select(self, errors, count, rng):
        return np.arange(count)


def test_the_lengths_are_lubys():
    expected = [1]
    for _ in range(7):
        expected = [*expected, *expected, 2 * expected[-1]]
    assert list(islice(attempt_lengths(), len(expected))) == expected


def test_a_run_restarts_where_an_attempt_ends():
    _, best_errors = evolve([[[n]] for n in range(1, 9)], generations=25)
    assert [n for n in range(1, 25) if best_errors[n] != best_errors[n - 1]] == [
        2,
        4,
        8,
        10,
        12,
        16,
        24,
    ]


def test_each_shape_gets_its_share_of_time_in_lubys_lengths():
    schedule = Schedule([1, 6, 3])
    attempts = [schedule[number] for number in range(3000)]
    assert [attempt.shape for attempt in attempts[:2]] == [1, 2]
    lengths = [[units for shape, units in attempts if shape == wanted] for wanted in range(3)]
    assert all(each == list(islice(attempt_lengths(), len(each))) for each in lengths)
    total = sum(map(sum, lengths))
    assert [sum(each) / total for each in lengths] == pytest.approx([0.1, 0.6, 0.3], abs=0.03)


def test_the_best_program_of_any_attempt_is_kept():
    tables = [[[4, 1], [3, 3]], [[2, 2], [0, 3]], [[9, 0], [4, 4]], [[7, 0], [5, 5]]]
    evolution, best_errors = evolve(tables, generations=9)
    assert best_errors == [5, 5, 3, 3, 8, 8, 8, 8, 7]
    assert best_of(evolution) == [[0, 3]]
    tally = evolution.state.tally
    assert (tally.executions, tally.checks) == (9 * 4, 4 + 6 + 6)


def test_of_two_attempts_with_the_same_error_the_smaller_program_is_kept(monkeypatch):
    monkeypatch.setattr(Attempts, "sizes", lambda _, population: population[:, 0].astype(int))
    for tables in ([[[1, 4]], [[3, 2]]], [[[3, 2]], [[1, 4]]]):
        assert best_of(evolve(tables, generations=4)[0]) == [[1, 4]]


def test_a_solved_run_that_keeps_going_does_not_restart():
    _, best_errors = evolve([[[1]], [[0]], [[5]]], generations=6, keep_going=True)
    assert best_errors == [1, 1, 0, 0, 0, 0]


@pytest.mark.parametrize("generation", [2, 5, 12])
def test_a_resume_and_threads_change_nothing(tmp_path, generation):
    settings = impossible(tmp_path, restart=3, generations=16)
    g3p.run(**settings, out=tmp_path / "calm", threads=1)
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=generation)
    g3p.resume(tmp_path / "run", threads=3)
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_the_best_program_so_far_survives_a_resume(tmp_path):
    settings = task(tmp_path, lambda x: 7 * x**3 - 1, errors="distance", sampler="all")
    settings |= {"restart": 15, "generations": 16}
    fresh = g3p.run(**{**settings, "generations": 1})
    first_attempt = g3p.run(**{**settings, "generations": 15})
    assert first_attempt.train_error < fresh.train_error
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=15)
    assert g3p.resume(tmp_path / "run").program == first_attempt.program


@pytest.mark.parametrize(
    ("extra", "generations", "row"), [(0, 3, 1), (2, 6, 1), (3, 7, 2), (4, 8, 2)]
)
def test_extra_attempts_keep_the_shortest_solution(monkeypatch, extra, generations, row):
    """Attempts 2, 3, 5 and 6 solve at once, with programs of 5, 7, 2 and 3 characters."""
    monkeypatch.setattr(Attempts, "take", lambda self, *_: self.started)
    monkeypatch.setattr(Attempts, "simplify", lambda _, program: program, raising=False)
    lengths = {2: 5, 3: 7, 5: 2, 6: 3}
    monkeypatch.setattr(Attempts, "text", lambda _, program: "x" * lengths[program], raising=False)
    monkeypatch.setattr(Judge, "end_attempt", lambda *_: None)
    tables = [[[error]] for error in (1, 0, 0, 1, 0, 0)]
    evolution, _ = evolve(tables, generations=50, extra_attempts=extra)
    tally = evolution.state.tally
    assert (tally.generations, tally.solved_generation) == (generations, 2)
    assert evolution.state.solution == {1: 2, 2: 5}[row]


def test_about_half_the_attempts_start_with_the_best_of_the_last_ones(monkeypatch):
    monkeypatch.setattr(Attempts, "join", lambda _, parts: np.concatenate(parts), raising=False)
    monkeypatch.setattr(Attempts, "create", lambda self, size, _: np.full((size, 1), next(errors)))
    errors = count(1.0)  # Each attempt's own programs are worse than any before.
    evolution, best_errors = evolve([[[1]] * 6], generations=400, archive=2)
    resumed = [now for before, now in pairwise(best_errors) if now < before]
    attempts = evolution.state.tally.attempts
    assert len(evolution.state.archive.programs) == 2
    assert 0.1 * attempts < len(resumed) < 0.5 * attempts
    assert best_errors[-1] > 1 and evolve([[[1]] * 6], generations=9)[1][-1] > best_errors[-1]


@pytest.mark.parametrize("system", ["grammar", "push"])
def test_the_archive_and_extra_attempts_survive_a_resume(tmp_path, system):
    settings = {"population": 30, "restart": 2, "archive": 3, "generations": 40, "seed": 1}
    settings |= {"system": system, "preset": "tuned" if system == "grammar" else "paper"}
    g3p.run("psb1/smallest", **settings, out=tmp_path / "calm", threads=1)
    interrupt(lambda: g3p.run("psb1/smallest", **settings, out=tmp_path / "run"), generation=13)
    g3p.resume(tmp_path / "run", threads=3)
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")
