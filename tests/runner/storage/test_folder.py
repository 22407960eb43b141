import errno
import json
import os
import shutil
import signal
import threading
import warnings
from dataclasses import dataclass
from itertools import count

import numpy as np
import pytest

import g3p
from g3p._core import stored_files as files
from g3p.errors import G3PWarning
from g3p.evolution.loop import Evolution
from g3p.runner import run as runs
from g3p.runner.build import problem_for
from g3p.runner.interrupts import StopRequest
from g3p.runner.storage import folder as folders
from g3p.runner.storage import history
from g3p.runner.storage.folder import Folder
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import Settings
from tests.toy_problems import GRAMMAR, easy, impossible, interrupt, outcome, with_plugin


@pytest.fixture(autouse=True)
def without_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda file: None)


@pytest.fixture
def stopped(tmp_path):
    """A folder whose run was stopped after 10 of 20 generations."""
    settings = with_plugin(tmp_path / "task")
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=9)
    return tmp_path / "run"


def test_everything_in_a_folder_can_be_read_back(tmp_path):
    class Stepping:
        def sample(self, context):
            return [19, *range(context.generation, context.generation + 3), 9]

    settings = impossible(tmp_path, sampler=Stepping(), generations=3)
    result = g3p.run(**settings, out=tmp_path / "a run")
    record = RunRecord.read(tmp_path / "a run")
    assert record.result() == result
    assert record.problem().train == problem_for(Settings.of(settings)).train
    assert record.digests == record.problem().digests()
    assert (record.settings.errors, record.settings.elites) == ("pass-fail", 5)
    assert (record.path / "grammar.bnf").read_text() == GRAMMAR
    assert (record.path / "samples.txt").read_text() == "0-2 9 19\n1-3 9 19\n2-4 9 19\n"
    assert [cases.tolist() for cases in record.samples()][1] == [1, 2, 3, 9, 19]
    rows = list(record.statistics())
    assert [(row.generation, row.executions) for row in rows] == [(0, 60), (1, 120), (2, 180)]
    assert result.mean_size == pytest.approx(np.mean([row.mean_size for row in rows]))


def test_readers_leave_out_a_line_that_was_cut_short(stopped):
    for name in ("statistics.csv", "samples.txt"):
        with open(stopped / name, "a") as file:
            file.write("10")
    record = RunRecord.read(stopped)
    assert len(list(record.statistics())) == len(list(record.samples())) == 10
    assert record.result() is None


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_a_plugin_run_resumes_between_distance_updates_after_everything_moved(tmp_path, sign):
    settings = with_plugin(tmp_path / "task")
    g3p.run(**settings, out=tmp_path / "calm")
    handler = signal.getsignal(sign)
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=2, sign=sign)
    assert signal.getsignal(sign) == handler
    shutil.rmtree(tmp_path / "task")
    moved = (tmp_path / "run").rename(tmp_path / "moved away")
    interrupt(lambda: g3p.resume(moved), generation=9, sign=sign)
    job = runs.Run.reopen(RunRecord.read(moved), {"threads": 2})
    assert job.evolution.state.tally.generations == 10
    job.finish()
    assert outcome(moved) == outcome(tmp_path / "calm")


def test_the_native_share_and_the_solution_are_carried_across_a_resume(tmp_path):
    settings = easy(tmp_path, keep_going=True, generations=25)
    (tmp_path / "sums.bnf").write_text(GRAMMAR + "  | '(n := in0)'\n")
    calm = g3p.run(**settings, out=tmp_path / "calm")
    assert calm.solved_generation < 23
    assert calm.native_share < 1
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=23)
    g3p.resume(tmp_path / "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


class Killed(BaseException):
    pass


@pytest.mark.parametrize("fault", [Killed(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_run_that_ends_in_the_middle_of_any_write_resumes(tmp_path, fault):
    settings = with_plugin(tmp_path / "task", generations=3, checkpoint_seconds=0)
    g3p.run(**settings, out=tmp_path / "calm")
    write = files.write_through
    for fatal in count():
        folder, writes = tmp_path / f"run{fatal}", count()
        if fatal % 2:
            folder.mkdir()

        def failing(path, content, *place, fatal=fatal, writes=writes):
            if next(writes) == fatal:
                write(path, content[: len(content) // 2], *place)
                raise fault
            write(path, content, *place)

        with pytest.MonkeyPatch.context() as patch:
            for module in (files, folders, history):
                patch.setattr(module, "write_through", failing)
            try:
                g3p.run(**settings, out=folder)
                break
            except Killed:
                pass
            except g3p.G3PError as error:
                assert "cannot be written: No space left on device" in str(error)
        if (folder / "run.json").exists():
            g3p.resume(folder)
        else:
            assert folder.exists() == fatal % 2
            g3p.run(**settings, out=folder)
        assert outcome(folder) == outcome(tmp_path / "calm")
    assert fatal == 4 + 3 * 3 + 3  # The inputs, three checkpoints with their history, the results.


def test_a_run_stopped_while_simplifying_does_not_evolve_again(tmp_path, monkeypatch):
    settings = easy(tmp_path)
    calm = g3p.run(**settings)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(runs, "conclude", lambda *_: signal.raise_signal(signal.SIGTERM))
        g3p.run(**settings, out=tmp_path / "run")
    monkeypatch.delattr(Evolution, "step")
    assert g3p.resume(tmp_path / "run") == calm


def test_resuming_a_finished_run_changes_nothing_but_restores_a_lost_solution(tmp_path):
    folder = tmp_path / "run"
    result = g3p.run(**easy(tmp_path), out=folder)
    written = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    assert g3p.resume(folder) == result
    assert {path: path.stat().st_mtime_ns for path in folder.iterdir()} == written
    (folder / "solution.py").unlink()
    assert g3p.resume(folder).seconds == result.seconds
    assert (folder / "solution.py").read_text() == result.program


class Unsaveable:
    def sample(self, context):
        if context.generation == 0:
            self.cases = count()
        return [next(self.cases) % context.case_count]


def test_a_strategy_that_cannot_be_saved_warns_once_and_resumes_from_the_start(tmp_path):
    settings = impossible(tmp_path, sampler=Unsaveable(), checkpoint_seconds=0)
    with pytest.warns(G3PWarning, match="its attribute cases holds a count") as warned:
        interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=5)
    assert len(warned) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        g3p.run(**settings, out=tmp_path / "calm")
        g3p.resume(tmp_path / "run", sampler=Unsaveable())
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_an_object_is_asked_for_again_only_if_its_spec_does_not_rebuild_it(tmp_path):
    @dataclass
    class Fixed:
        case: int

        def sample(self, context):
            return [self.case]

    settings = impossible(
        tmp_path, sampler=Fixed(3), selector=g3p.make_selector("tournament:size=2")
    )
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=5)
    with pytest.raises(g3p.InputError, match="its sampler was a Python object"):
        g3p.resume(tmp_path / "run")
    with pytest.raises(g3p.InputError, match="its sampler was Fixed:case=3, not Fixed:case=4"):
        g3p.resume(tmp_path / "run", sampler=Fixed(4))
    assert g3p.resume(tmp_path / "run", sampler=Fixed(3)) == g3p.run(**settings)


@pytest.mark.parametrize("existed", [False, True])
def test_a_run_that_fails_in_its_first_generation_leaves_the_folder_as_it_was(tmp_path, existed):
    class Faulty:
        def select(self, errors, count, rng):
            return 1 / 0

    folder = tmp_path / "run"
    if existed:
        folder.mkdir()
    with pytest.raises(g3p.InputError, match="ZeroDivisionError"):
        g3p.run(**with_plugin(tmp_path, selector=Faulty()), out=folder)
    assert os.listdir(folder) == [] if existed else not folder.exists()


@pytest.mark.parametrize("name", ["notes.txt", "grammar.bnf", ".hidden", "run.json"])
def test_a_folder_that_holds_anything_is_refused_and_left_alone(tmp_path, name):
    folder = tmp_path / "run"
    folder.mkdir()
    (folder / name).write_text("mine")
    with pytest.raises(g3p.InputError, match=r"is not empty|already holds a run"):
        g3p.run(**impossible(tmp_path), out=folder)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {name: "mine"}


def test_a_file_in_the_way_is_named(tmp_path):
    with pytest.raises(g3p.InputError, match=r"train\.csv: is not a folder"):
        g3p.run(**impossible(tmp_path), out=tmp_path / "train.csv")
    with pytest.raises(g3p.G3PError, match=r"train\.csv is a file"):
        g3p.run(**impossible(tmp_path), out=tmp_path / "train.csv" / "run")


def test_default_folders_never_collide_or_leave_their_parent(tmp_path):
    def create():
        Folder.create_named(tmp_path / "runs", "../a b/", {"run.json": b"{}"}).close()

    threads = [threading.Thread(target=create) for _ in range(8)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert os.listdir(tmp_path) == ["runs"]
    assert [name[:4] for name in os.listdir(tmp_path / "runs")] == ["a-b-"] * 8


def test_only_one_run_works_on_a_folder(stopped):
    first = runs.Run.reopen(RunRecord.read(stopped), {})
    with pytest.raises(g3p.InputError, match="is in use by another run"):
        g3p.resume(stopped)
    assert first.finish() == g3p.resume(stopped)


def test_without_locks_a_single_run_warns_and_a_studys_run_has_its_lease(stopped, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", flock)
    in_study = shutil.copytree(stopped, stopped.parent / "runs/problem/cell/seed-1")
    (in_study / ".0123.partial").write_text("of a killed process")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        g3p.resume(in_study)
    with pytest.warns(G3PWarning, match="cannot be locked"):
        g3p.resume(stopped)
    assert sorted(os.listdir(in_study)) == sorted(os.listdir(stopped))


def test_one_sigterm_that_arrives_twice_saves_a_checkpoint_and_a_later_one_does_not_wait(
    tmp_path, monkeypatch
):
    def terminate_twice(context):
        if context.generation == 2:
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)

    for seconds in (60, 0):
        monkeypatch.setattr(StopRequest, "echo_seconds", seconds)
        with pytest.raises(KeyboardInterrupt):
            g3p.run(**impossible(tmp_path), out=tmp_path / str(seconds), callback=terminate_twice)
        assert (tmp_path / str(seconds) / "checkpoint.npz").exists() == bool(seconds)


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda c: c[: len(c) // 2], lambda _: b"[1]\n", flip_a_bit, None]
)
@pytest.mark.parametrize(
    "name", ["problem.json", "plugins/1-mine.py", "checkpoint.npz", "statistics.csv", "samples.txt"]
)
def test_a_damaged_file_is_named(stopped, name, damage):
    path = stopped / name
    if damage:
        path.write_bytes(damage(path.read_bytes()))
    else:
        path.unlink()
        path.mkdir()
    with pytest.raises(g3p.InputError) as raised:
        g3p.resume(stopped)
    assert raised.value.path == path


def test_without_its_checkpoint_a_run_starts_again_to_the_same_result(stopped, tmp_path):
    shutil.copytree(stopped, tmp_path / "copy")
    (stopped / "checkpoint.npz").unlink()
    g3p.resume(stopped), g3p.resume(tmp_path / "copy")
    assert outcome(stopped) == outcome(tmp_path / "copy")


def test_the_checkpoint_of_another_run_is_refused(stopped, tmp_path):
    g3p.run(**impossible(tmp_path, population=14), out=tmp_path / "other")
    shutil.copy(tmp_path / "other" / "checkpoint.npz", stopped)
    with pytest.raises(g3p.InputError, match=r"was saved with .*, but run\.json has"):
        g3p.resume(stopped)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("run.json", {"format": 2}, "has format 2, and this g3p reads up to format 1"),
        ("result.json", {"format": 2}, "has format 2"),
        ("run.json", {"format": "1"}, "is damaged: its format is '1'"),
        ("run.json", {"settings": {"population": 0}}, "is damaged: population must be"),
        ("run.json", {"settings": {}}, "is damaged: it lacks 'seed'"),
        ("run.json", {"files": 3}, "is damaged: files cannot be 3"),
        ("result.json", {"program": None}, "is damaged: program cannot be None"),
    ],
)
def test_a_newer_or_wrong_record_is_refused(stopped, name, change, message):
    g3p.resume(stopped)
    (stopped / name).write_text(json.dumps(json.loads((stopped / name).read_text()) | change))
    with pytest.raises(g3p.InputError) as raised:
        g3p.resume(stopped)
    assert f"{name}: {message}" in str(raised.value)


def test_a_setting_that_was_edited_is_not_mixed_with_earlier_generations(stopped):
    path = stopped / "run.json"
    path.write_text(path.read_text().replace('"crossover": 0.95', '"crossover": 0.5'))
    with pytest.raises(g3p.InputError, match=r"with crossover 0\.95, but run\.json has 0\.5"):
        g3p.resume(stopped)


def test_resuming_under_another_version_is_warned_of(stopped, monkeypatch):
    monkeypatch.setattr(np, "__version__", "99.0")
    with pytest.warns(G3PWarning, match=r"began with numpy .* goes on with 99\.0"):
        g3p.resume(stopped)
