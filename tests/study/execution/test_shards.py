import os
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

import g3p
from g3p.study.analysis.records import describe
from g3p.study.execution.jobs import Outcome
from g3p.study.execution.local import Worker
from g3p.study.execution.shards import Shard
from g3p.study.plan.definition import define
from g3p.study.plan.planning import plan_for
from g3p.study.storage.registration import registered
from g3p.study.study import Study
from tests.study.studies import grid_for
from tests.toy_problems import impossible, outcome


@pytest.mark.parametrize(("cells", "runs"), [(1, 7), (4, 1), (4, 6), (6, 5)])
def test_shards_divide_the_runs_evenly_and_more_runs_move_none(tmp_path, cells, runs):
    task = impossible(tmp_path)
    grid, longer = (grid_for(**task, elites=range(cells), runs=n) for n in (runs, runs + 3))
    for total in (1, 2, 3, 4, 7, 50):
        shards = [Shard(number, total) for number in range(1, total + 1)]
        parts = [[(cell.key, seed) for cell, seed in shard.runs(grid)] for shard in shards]
        everything = [(cell.key, seed) for cell in grid.cells for seed in cell.seeds]
        assert Counter(run for part in parts for run in part) == Counter(everything)
        assert max(map(len, parts)) - min(map(len, parts)) <= 1
        for shard, part in zip(shards, parts, strict=True):
            assert [(cell.key, seed) for cell, seed in shard.runs(longer)][: len(part)] == part
    assert runs == 1 or len({cell.key for cell, _ in Shard(1, 2).runs(grid)}) == cells


def test_eight_shards_that_start_at_once_all_succeed_without_locks(tmp_path, monkeypatch):
    """Threads stand for the commands and their workers. benchmarks/shards.py has real processes."""

    def run_here(_, job, root, folder):
        made.append(folder)
        time.sleep(0.05)  # So that the commands meet on this run.
        folder.mkdir()
        (folder / "result.json").touch()
        return Outcome()

    def command(study):
        barrier.wait()
        study.run(progress=False)

    monkeypatch.setattr("fcntl.flock", lambda *_: None)
    monkeypatch.setattr(Worker, "run", run_here)
    definition = define((), {**impossible(tmp_path), "elites": [0, 1], "runs": 8}, None)
    plan = plan_for(definition)
    monkeypatch.setattr("g3p.study.study.plan_for", lambda _: plan)
    for folder in (tmp_path / name for name in "ab"):
        made, barrier = [], threading.Barrier(10)
        shards = [*(f"{number}/8" for number in range(1, 9)), None, None]
        studies = [Study(definition, out=folder, shard=shard, jobs=1) for shard in shards]
        with ThreadPoolExecutor(10) as pool:
            list(pool.map(command, studies))
        assert len(made) == len(set(made)) == describe(folder).planned == 16
        assert {path.name for path in folder.rglob(".*")} <= {".commands", ".study.json", ".lock"}
        assert not os.listdir(folder / ".commands")


def test_commands_that_register_at_once_lose_no_configuration(tmp_path, monkeypatch):
    def register(plan):
        barrier.wait()
        with registered(plan.grid, plan.inputs, tmp_path / "study", False):
            pass

    monkeypatch.setattr("fcntl.flock", lambda *_: None)
    task, barrier = impossible(tmp_path), threading.Barrier(6)
    given = ({**task, "selector": f"tournament:size={n}", "runs": n} for n in range(2, 8))
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(register, [plan_for(define((), each, None)) for each in given]))
    assert describe(tmp_path / "study").planned == 2 + 3 + 4 + 5 + 6 + 7


def test_two_processes_that_make_one_run_leave_what_one_would(tmp_path, monkeypatch):
    """The first has stalled until its lease went to the second, and then goes on."""

    def stall(context):
        if context.generation == 3:
            g3p.resume(tmp_path / "run")

    monkeypatch.setattr("fcntl.flock", lambda *_: None)
    settings = impossible(tmp_path, generations=6, checkpoint_seconds=0)
    g3p.run(**settings, out=tmp_path / "calm")
    g3p.run(**settings, out=tmp_path / "run", callback=stall)
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")
