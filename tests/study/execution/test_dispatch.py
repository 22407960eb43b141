"""What the command makes of its pilots' fates, and the copies of their folders, without Dask."""

import json
import zlib
from contextlib import closing
from types import SimpleNamespace

import pytest

import g3p
from g3p.runner.storage.folder import lease_path
from g3p.runner.storage.lease import holder_of
from g3p.study.execution.dask.dispatch import Dispatcher, Pilot
from g3p.study.execution.dask.mailbox import STOP
from g3p.study.execution.dask.transfer import Tracker, apply, pack_run, unpack
from g3p.study.execution.jobs import Outcome, Task, claim
from tests.study.studies import grid_for

CHECKPOINT = {"whole": True, "files": {"checkpoint.npz": (0, zlib.compress(b"so far"))}}
RESULT = {"whole": True, "files": {"result.json": (0, zlib.compress(b"{}"))}}


@pytest.fixture
def tasks(tmp_path):
    (cell,) = grid_for("gcd").cells
    return [Task(cell, seed, cell.settings, tmp_path / f"seed-{seed}") for seed in range(8)]


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("g3p.study.execution.dask.dispatch.time", clock)
    return clock


@pytest.fixture
def runs(tasks, tmp_path, clock):
    with closing(Dispatcher(tasks, tmp_path)) as runs:
        yield runs


def join(runs, worker):
    replies = []
    pilot = Pilot(worker, replies.append)
    pilot.replies = replies
    runs.join(pilot)
    return pilot


def job_of(pilot):
    """The settings of the run that it was last told to begin, if that was its last reply."""
    has_job = pilot.replies and "job" in pilot.replies[-1]
    return json.loads(pilot.replies[-1]["job"])["settings"] if has_job else {"seed": None}


@pytest.mark.parametrize("killers", [{0}, {1, 2, 5}])
def test_runs_that_share_workers_with_killers_do_not_crash(runs, clock, killers):
    """A killer is quicker than any other run's first checkpoint."""
    deaths = 0
    while runs.remaining:
        pilots = [join(runs, f"worker-{deaths}") for _ in range(4)]
        while busy := [pilot for pilot in pilots if job_of(pilot)["seed"] is not None]:
            if any(job_of(pilot)["seed"] in killers for pilot in busy):
                clock.now += 0.1
                for pilot in pilots:
                    if STOP not in pilot.replies:
                        runs.lose(pilot, died=True)
                deaths += 1
                break
            clock.now += 2
            busy[0].replies.clear()
            runs.finish(busy[0], RESULT, Outcome())
    assert sorted(task.seed for task, _ in runs.ended) == [*range(8)]
    assert {task.seed for task, outcome in runs.ended if outcome.error} == killers
    assert deaths == 5 if len(killers) == 1 else deaths <= 10 * len(killers)


@pytest.mark.filterwarnings("ignore:.* has lost 10 workers")
@pytest.mark.parametrize(("seconds", "deaths"), [(0.1, 5), (3, 12)])
def test_where_workers_die_anyway_it_takes_more_deaths_to_blame_a_run(runs, clock, seconds, deaths):
    """One dies every 6 s, so by chance 2% die in 0.1 s, and 38% in 3 s: 0.38 ** 10 < 0.0001."""
    for number in range(50):
        runs.checkpoint(pilot := join(runs, f"old-{number}"), CHECKPOINT)
        clock.now += 6
        runs.lose(pilot, died=True)
    for number in range(deaths):
        assert not runs.ended
        pilot = join(runs, f"new-{number}")
        clock.now += seconds
        runs.lose(pilot, died=True)
    assert f"{deaths} died in a row" in runs.ended[0][1].error


def test_a_run_that_gets_further_outlives_any_number_of_workers(runs):
    for number in range(30):
        pilot = join(runs, f"worker-{number}")
        assert job_of(pilot)["seed"] == 0
        assert job_of(pilot).get("checkpoint_seconds", 5) == (0.25 if number else 5)
        assert bool(pilot.replies[0]["folder"]) == (number > 4)
        if number % 5 == 4:
            runs.checkpoint(pilot, CHECKPOINT)
        runs.lose(pilot, died=True)
    assert not runs.ended


def test_workers_that_retire_count_against_no_run_but_get_a_warning(runs):
    with pytest.warns(UserWarning, match="seed-0 has lost 10 workers in a row") as caught:
        for number in range(20):
            runs.lose(join(runs, f"worker-{number}"), died=False)
    assert (len(caught), runs.remaining) == (1, 8)


def test_other_runs_make_way_for_a_suspect_at_their_next_checkpoint(runs):
    first, neighbor = join(runs, "a"), join(runs, "c")
    runs.lose(first, died=True)
    runs.lose(join(runs, "b"), died=True)
    suspect, late = join(runs, "c"), join(runs, "c")
    assert suspect.replies == late.replies == []
    runs.checkpoint(neighbor, CHECKPOINT)
    assert (neighbor.replies[-1], job_of(suspect)["seed"], late.replies) == (STOP, 0, [])
    runs.checkpoint(suspect, CHECKPOINT)
    assert suspect.replies[-1] == {}
    assert (job_of(late)["seed"], list(late.replies[0]["folder"])) == (1, ["checkpoint.npz"])


def test_a_run_of_another_command_is_waited_for_and_not_made_twice(tasks, tmp_path):
    runs = Dispatcher(tasks[:2], tmp_path)
    with claim(tasks[0].folder):
        pilot = join(runs, "a")
        assert job_of(pilot)["seed"] == 1
        runs.finish(pilot, RESULT, Outcome())
        runs.dispatch()
        assert (len(pilot.replies), runs.remaining) == (1, 1)
        apply(RESULT, tasks[0].folder)
    runs.dispatch()
    assert (len(pilot.replies), runs.remaining) == (1, 0)


def test_nothing_is_written_once_the_claim_has_gone(runs, tasks):
    pilot = join(runs, "a")
    assert holder_of(lease_path(tasks[0].folder))
    pilot.lose_claim()
    runs.checkpoint(pilot, CHECKPOINT)
    assert pilot.replies[-1] == STOP
    assert not tasks[0].folder.exists()


def test_a_copy_follows_its_folder_and_gets_only_what_is_new(tmp_path):
    folder, copy = tmp_path / "there", tmp_path / "here"
    tracker = Tracker(folder)
    (folder / "plugins").mkdir(parents=True)

    def contents(top):
        return {p.relative_to(top): p.read_bytes() for p in top.rglob("*") if p.is_file()}

    def send(files):
        for name, text in files.items():
            (folder / name).write_text(text)
        apply(changes := tracker.new_checkpoint(), copy)
        assert contents(copy) == contents(folder)
        assert tracker.new_checkpoint() is None
        return {name: zlib.decompress(rest) for name, (_, rest) in changes["files"].items()}

    assert tracker.new_checkpoint() is None
    assert len(send({"plugins/1-a.py": "a", "log": "12", "checkpoint.npz": "x"})) == 3
    assert send({"log": "1234", "checkpoint.npz": "yy"}) == {"log": b"34", "checkpoint.npz": b"yy"}
    assert send({"log": "12567", "checkpoint.npz": "zzz"})["log"] == b"12567"
    (folder / "log").unlink()
    assert len(send({"checkpoint.npz": "anew"})) == 2
    (folder / "result.json").write_text("{}")
    assert "result.json" not in pack_run(folder)
    assert list(tracker.rest()["files"]) == ["result.json"]


def test_no_file_is_written_outside_its_folder(tmp_path):
    with pytest.raises(g3p.G3PError, match="outside"):
        unpack({"../other": (0, zlib.compress(b""))}, tmp_path / "run")
    assert not list(tmp_path.iterdir())
