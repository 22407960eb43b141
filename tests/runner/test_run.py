import gc
import multiprocessing
import runpy
import sys
import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from itertools import product

import numpy as np
import pytest

import g3p
from g3p.registry.decorators import BUILT_IN
from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.runner.storage.record import RunRecord
from g3p.sandbox import COMPILED
from g3p.settings.schema import Settings
from tests.sampling.paper import GENERATION_LIMITS
from tests.toy_problems import easy, impossible, task, with_plugin, write_cases


def test_every_exported_name_is_there():
    assert all(getattr(g3p, name) for name in g3p.__all__)
    assert not hasattr(g3p, "Settings")
    assert g3p.__version__ == version("g3p")


def test_a_solution_is_a_standalone_module(tmp_path):
    result = g3p.run(**easy(tmp_path), out=tmp_path / "run")
    assert (result.solved, result.success, result.success_simplified) == (True, True, True)
    assert (result.train_passed, result.train_cases, result.test_cases) == (20, 20, 10)
    assert result.solved_generation == result.generations - 1
    assert result.solved_executions == result.executions
    assert result.size_simplified <= result.size
    assert runpy.run_path(str(tmp_path / "run" / "solution.py"))["solve"](1000) == 2001


def test_passing_the_training_cases_alone_is_no_success(tmp_path):
    settings = easy(tmp_path)
    write_cases(tmp_path / "test.csv", lambda x: -x, range(30, 35))
    result = g3p.run(**settings)
    assert (result.solved, result.success, result.success_simplified) == (True, False, False)
    untested = g3p.run(**{**settings, "test": None})
    assert (untested.solved, untested.success, untested.success_simplified) == (True, None, None)


def test_without_a_solution_the_best_program_is_scored_on_all_cases(tmp_path):
    result = g3p.run(**impossible(tmp_path))
    exec(result.program, module := {})
    passed = sum(module["solve"](x) == (x, 2 * x, x + 1, x * x, -1)[x % 5] for x in range(20))
    assert (result.solved, result.success, result.size_simplified) == (False, False, None)
    assert (result.train_passed, result.train_error) == (passed, 20 - passed)
    assert passed >= 4


def test_keep_going_runs_on_and_keeps_the_first_solution(tmp_path):
    first = g3p.run(**easy(tmp_path))
    longer = g3p.run(**easy(tmp_path, keep_going=True, generations=first.generations + 3))
    assert longer.generations == first.generations + 3
    assert (longer.program, longer.checks) == (first.program, first.checks)


def test_by_default_nothing_is_written_or_shown(tmp_path, monkeypatch, capsys):
    settings = impossible(tmp_path / "task", generations=2)
    monkeypatch.chdir(tmp_path)
    assert g3p.run(**settings).folder is None
    assert [path.name for path in tmp_path.iterdir()] == ["task"]
    assert capsys.readouterr() == ("", "")
    g3p.run(**settings, progress=True)
    assert "best error" in capsys.readouterr().err


def test_a_drawn_seed_repeats_the_run_and_its_holdout(tmp_path):
    settings = impossible(tmp_path, seed=None, test=None, holdout=0.25)
    first, second = g3p.run(**settings), g3p.run(**settings)
    assert first.seed != second.seed
    assert g3p.run(**{**settings, "seed": first.seed}) == first


@pytest.mark.parametrize(
    ("sampler", "limit"),
    [*GENERATION_LIMITS, (None, 5888)],
)
def test_the_generation_limits_are_the_papers(sampler, limit):
    settings = Settings.of({"problem": "fizz-buzz", "sampler": sampler, "seed": 0})
    assert Run(problem_for(settings), settings).evolution.budget.generations == limit


@pytest.mark.parametrize(
    ("sampler", "generations", "executions"),
    [
        ("all", 4, 4 * 12 * 20),
        ("random:rate=0.25", 16, 16 * 12 * 5),
        ("informed:rate=0.25,parent_rate=1,interval=1", 4, 4 * 12 * 20),
        ("informed:rate=0.25,parent_rate=0.25,interval=3", 13, 13 * 12 * 5 + 5 * 3 * 15),
    ],
)
def test_executions_are_charged_as_the_paper_counts_them(
    tmp_path, sampler, generations, executions
):
    result = g3p.run(**impossible(tmp_path, sampler=sampler, budget=1000))
    assert (result.generations, result.executions) == (generations, executions)


def test_a_budget_below_one_generation_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(g3p.InputError, match="less than one generation, which costs 240"):
        g3p.run(**impossible(tmp_path, sampler="all", budget=239), out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(("sampler", "selector"), list(product(*BUILT_IN.values())))
def test_every_sampler_runs_with_every_selector(tmp_path, sampler, selector):
    settings = impossible(tmp_path, sampler=sampler, selector=selector, generations=4)
    result = g3p.run(**settings)
    assert result.generations == 4
    assert g3p.run(**settings) == result


@pytest.mark.filterwarnings("ignore::g3p.errors.G3PWarning")
@pytest.mark.parametrize("population", [1, 2, 3])
def test_a_tiny_population_with_one_possible_program_ends(tmp_path, population):
    settings = impossible(tmp_path, population=population)
    (tmp_path / "sums.bnf").write_text("<s> ::= res0 = None")
    result = g3p.run(**settings)
    assert (result.generations, result.mean_size, result.train_passed) == (20, 1, 0)


def test_rates_of_0_make_no_new_program(tmp_path):
    class Third:
        def select(self, errors, count, rng):
            return np.full(count, 2)

    settings = impossible(tmp_path, crossover=0, mutations=0, elites=0, selector=Third())
    g3p.run(**settings, sampler="all", out=tmp_path / "run")
    _, *rows = RunRecord.read(tmp_path / "run").statistics()
    assert {(row.mean_size, row.diversity) for row in rows} == {(round(rows[0].mean_size), 1 / 12)}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"generatons": 3}, "Did you mean generations?"),
        ({"sampler": "infromed"}, "Did you mean informed?"),
        ({"sampler": "informed:intervall=3"}, "Did you mean interval?"),
        ({"selector": "lexicas"}, "Did you mean lexicase?"),
        ({"problem": "fizzbuzz"}, "Did you mean fizz-buzz?"),
        ({"max_depth": 2}, "needs a depth of 3"),
        ({"crossover": 1.5}, "crossover must be from 0 to 1"),
        ({"constants": 3}, "--constant is for the grammar that is generated when there is none"),
        ({"out": ""}, "out must be a path"),
    ],
)
def test_a_mistake_stops_the_run_before_it_starts(tmp_path, settings, message):
    with pytest.raises(g3p.InputError) as raised:
        g3p.run(**{"out": tmp_path / "run", **impossible(tmp_path), **settings})
    assert message in str(raised.value)
    assert not (tmp_path / "run").exists()


@pytest.mark.filterwarnings("ignore::g3p.errors.G3PWarning")
@pytest.mark.parametrize(
    "program",
    [
        "res0 = " + "(" * 300 + "1" + ")" * 300,
        "for i in [1]:{:" * 25 + "res0 = 1" + ":}" * 25,
        "res0 = 9**9**9",
        "res0 = [0] * 10**18",
    ],
    ids=["parentheses", "loops", "power", "list"],
)
def test_a_run_goes_on_past_programs_that_fail(tmp_path, program):
    settings = task(tmp_path, lambda x: x, generations=3, keep_going=True)
    (tmp_path / "sums.bnf").write_text(f"<s> ::= '{program}' | 'res0 = in0'")
    result = g3p.run(**{**settings, "max_depth": 2})
    assert (result.solved, result.generations) == (True, 3)


def test_threads_and_engines_change_nothing(tmp_path):
    settings = impossible(tmp_path, population=130, generations=4)
    python = g3p.run(**settings, engine="python", threads=1)
    threaded = g3p.run(**settings, threads=3)
    assert python == threaded == g3p.run(**settings, threads=1)
    assert (python.native_share, threaded.native_share) == (0, COMPILED)


def test_runs_in_one_process_are_independent_even_with_one_strategy_object(tmp_path):
    @dataclass
    class Walking:
        at: int = 0

        def sample(self, context):
            self.at += 1
            return [self.at % context.case_count]

    walking = Walking()
    a = impossible(tmp_path, sampler=walking, generations=7)
    first, other, again = (g3p.run(**{**a, "seed": seed}) for seed in (1, 2, 1))
    assert first == again
    assert first.mean_size != other.mean_size
    assert walking.at == 0


def test_a_spawned_worker_and_a_thread_give_the_same_result(tmp_path):
    settings = with_plugin(tmp_path)
    thread = threading.Thread(target=g3p.run, kwargs={**settings, "out": tmp_path / "thread"})
    thread.start()
    thread.join()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        spawned = pool.submit(g3p.run, **settings, out=tmp_path / "worker").result()
    assert spawned == RunRecord.read(tmp_path / "thread").result() == g3p.run(**settings)


def test_memory_stays_flat_over_many_generations(tmp_path, monkeypatch):
    monkeypatch.setattr("g3p.evolution.solutions.MAX_CONTENDERS", 10)
    used = []

    class Watching:
        def sample(self, context):
            if context.generation in (30, 130, 230, 330):
                gc.collect()
                # Python keeps up to a few thousand of the attribute names that C code looks up.
                getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
                used.append(tracemalloc.get_traced_memory()[0])
            return context.evaluate([0], [0, 1]).argsort()[0]

    settings = impossible(tmp_path, population=2, generations=331, sampler=Watching())
    tracemalloc.start()
    try:
        g3p.run(**settings)
    finally:
        tracemalloc.stop()
    # A leak shows in every stretch. Python 3.10 gives a function a cache once, on its 1,024th call.
    assert np.diff(used).min() < 100 * 40  # Less than one small object a generation.
