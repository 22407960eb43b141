"""What a second command does with a folder: more runs, changes, crashes and damage."""

import errno
import json
import shutil
from contextlib import closing
from pathlib import Path

import pytest

import g3p
from g3p.runner.storage.folder import Folder
from g3p.study.analysis.records import describe
from g3p.study.execution.jobs import Job
from g3p.study.execution.worker import run_job
from tests.study.studies import flags, outcomes, result_mtimes, tiny_study
from tests.toy_problems import impossible

FAULTY = """
import ctypes, os, resource, g3p

@g3p.selector("raises")
class Raises:
    def select(self, errors, count, rng):
        print("a plug-in may print")
        if "MENDED" not in os.environ:
            raise RuntimeError("no luck")
        return [0] * count

@g3p.selector("segfaults")
class Segfaults:
    def select(self, errors, count, rng):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        return [0] * count if "MENDED" in os.environ else ctypes.string_at(0)
"""


@pytest.fixture
def copied_study(reference, tmp_path):
    """The finished study in another place, with its inputs in another place too."""
    shutil.copytree(reference.folder, tmp_path / "study")
    return tiny_study(tmp_path / "task", out=tmp_path / "study", jobs=1)


def edit(path, old, new):
    assert old in Path(path).read_text()
    Path(path).write_text(Path(path).read_text().replace(old, new, 1))


def test_what_does_not_change_a_result_makes_no_run_again(copied_study, reference):
    before = result_mtimes(copied_study["out"])
    edit(copied_study["train"], "input1,output1", "x,y")
    renamed = Path(copied_study["grammar"]).rename(
        Path(copied_study["grammar"]).with_name("other.bnf")
    )
    same = {"sampler": "watched: size=4", "threads": 2, "crossover": 0.95, "elites": 5}
    assert len(g3p.compare(**{**copied_study, **same, "grammar": renamed})) == 6
    assert result_mtimes(copied_study["out"]) == before
    assert outcomes(copied_study["out"]) == reference.outcomes


def test_more_runs_and_configurations_make_only_what_is_missing(copied_study):
    before = result_mtimes(copied_study["out"])
    wider = {**copied_study, "selector": ["uniform", "lexicase", "best-total"], "runs": 4}
    assert len(g3p.compare(**wider)) == len(result_mtimes(copied_study["out"])) == 12
    assert before.items() <= result_mtimes(copied_study["out"]).items()
    assert [*describe(copied_study["out"]).configurations] == wider["selector"]


def test_a_folder_keeps_all_that_was_asked_of_it(copied_study):
    assert len(g3p.compare(**{**copied_study, "runs": 1})) == 2
    assert len(g3p.compare(**{**copied_study, "selector": "uniform", "seed": 7, "runs": 1})) == 1
    assert describe(copied_study["out"]).planned == 7
    assert [
        (run["configuration"], run["seed"]) for run in g3p.load_results(copied_study["out"])
    ] == [
        *((label, seed) for label in ("lexicase", "best-total") for seed in (1, 2, 3)),
        ("uniform", 7),
    ]


def test_a_fixed_setting_can_become_an_axis(copied_study, command):
    printed = command("compare", *flags({**copied_study, "population": [12, 20]}), "--dry-run")
    assert "Runs: 12; 6 done, 6 to do" in printed.out
    assert "best-total population=20" in printed.out


@pytest.mark.parametrize(
    ("changes", "file", "old", "new", "message"),
    [
        ({"population": 20}, None, "", "", r"population 12 \(now 20\)"),
        ({"population": 20, "selector": "uniform"}, None, "", "", "population 12"),
        ({"generations": None, "budget": 999}, None, "", "", r"generations 6 \(now default\)"),
        ({"test": None, "holdout": 0.2}, None, "", "", "holdout default"),
        ({}, "grammar", "| 2", "| 3", "another version of sums.bnf"),
        ({}, "train", "\n1,2\n", "\n1,3\n", "another version of train.csv"),
        ({}, "test", "\n20,20\n", "\n20,3\n", "another version of test.csv"),
        ({}, "plugins", "argmin", "argmax", "another version of mine.py"),
        ({"sampler": "watched:size=5"}, "plugins", "argmin", "argmax", "version of mine.py"),
    ],
)
def test_a_change_is_refused_and_named(copied_study, changes, file, old, new, message):
    if file:
        edit(copied_study[file], old, new)
    before = (copied_study["out"] / "study.json").read_bytes()
    with pytest.raises(g3p.InputError, match=f"{message}.*--replace"):
        g3p.compare(**{**copied_study, **changes})
    assert (copied_study["out"] / "study.json").read_bytes() == before


def test_replacing_an_edited_plugins_runs_spares_the_others_and_deletes_nothing(tmp_path):
    settings = tiny_study(tmp_path, sampler="all", runs=1, jobs=1, out=tmp_path / "study")
    first = g3p.compare(**settings)
    edit(settings["plugins"], "argmin", "argmax")
    second = g3p.compare(**settings, replace=True)
    assert second[0] == first[0]
    assert second[1]["folder"] != first[1]["folder"]
    assert g3p.load_results(settings["out"]) == second
    edit(settings["plugins"], "argmax", "argmin")
    assert g3p.compare(**settings, replace=True) == first


@pytest.mark.filterwarnings("ignore:.*uses none of these helpers")
def test_every_setting_that_names_a_file_is_kept_and_watched(tmp_path):
    (tmp_path / "helpers.py").write_text("def twice(x):\n    return 2 * x\n")
    (tmp_path / "first.txt").write_text("res0 = in0 + 1")
    files = {"helpers": tmp_path / "helpers.py", "start_from": tmp_path / "first.txt"}
    settings = tiny_study(tmp_path, selector="lexicase", runs=1, out=tmp_path / "study", **files)
    assert g3p.compare(**settings)[0]["status"] == "done"
    kept = {path.name for path in settings["out"].glob("inputs/*/*")}
    assert kept == {"helpers.py", "first.txt", "mine.py", "sums.bnf", "train.csv", "test.csv"}
    for name, old, new in (("start_from", "1", "2"), ("helpers", "2", "3")):
        edit(files[name], old, new)
        with pytest.raises(g3p.InputError, match=f"another version of {files[name].name}"):
            g3p.compare(**settings)


def test_crashes_are_recorded_and_shown_and_tried_again(tmp_path, command, monkeypatch):
    settings = tiny_study(
        tmp_path, sampler="all", selector=["raises", "segfaults", "lexicase"], runs=1
    )
    Path(settings["plugins"]).write_text(FAULTY)
    words = ["compare", *flags(settings), "--jobs=1", "--out=study"]
    printed = command(*words)
    raised, died, innocent = g3p.load_results("study")
    assert [run["status"] for run in (raised, died, innocent)] == ["crashed", "crashed", "done"]
    assert raised["error"].startswith("mine.py:9: selector raises")
    assert "RuntimeError: no luck" in raised["error"]
    assert died["error"] == "its process died 3 times, last of SIGSEGV"
    assert raised.keys() == innocent.keys()
    assert raised["solved"] is raised["success"] is innocent["error"] is None
    assert "2 of 3 runs crashed" in printed.out
    assert f"1 run crashed: {died['error']}" in printed.err
    assert (
        "Traceback" in json.loads(Path(raised["folder"] + ".crash.json").read_text())["traceback"]
    )
    monkeypatch.setenv("MENDED", "")
    assert "1 done, 2 to do" in command(*words).err
    assert {run["status"] for run in g3p.load_results("study")} == {"done"}
    assert not list(tmp_path.rglob("*.crash.json"))


@pytest.mark.filterwarnings("ignore:.*crashed")
def test_mending_a_plugin_that_only_crashed_needs_no_flag(tmp_path):
    settings = tiny_study(
        tmp_path, sampler="all", selector="raises", runs=1, out=tmp_path / "study"
    )
    Path(settings["plugins"]).write_text(FAULTY)
    assert g3p.compare(**settings)[0]["status"] == "crashed"
    edit(settings["plugins"], 'raise RuntimeError("no luck")', "pass")
    g3p.compare(**settings)
    assert [run["status"] for run in g3p.load_results(settings["out"])] == ["done"]


def test_deleted_and_damaged_runs_and_inputs_are_made_again(copied_study, reference):
    deleted, damaged = (Path(run["folder"]) for run in g3p.load_results(copied_study["out"])[:2])
    shutil.rmtree(deleted)
    (damaged / "result.json").unlink()
    (damaged / "checkpoint.npz").write_bytes(b"torn")
    edit(next(copied_study["out"].glob("inputs/*/sums.bnf")), "| 2", "| 3")
    with pytest.warns(UserWarning, match="cannot be resumed, so that run starts again"):
        g3p.compare(**copied_study)
    assert outcomes(copied_study["out"]) == reference.outcomes


def test_a_run_that_is_locked_or_unreadable_for_a_moment_keeps_its_folder(tmp_path, monkeypatch):
    job, run = Job("toy", impossible(tmp_path, generations=2, seed=1), {}), tmp_path / "run"
    assert run_job(job, tmp_path, run).error is None
    (run / "result.json").unlink()
    saved = (run / "checkpoint.npz").stat().st_mtime_ns
    with closing(Folder(run)):
        assert "is in use by another run" in run_job(job, tmp_path, run).error

    def stale(_path):
        raise OSError(errno.ESTALE, "Stale file handle")

    monkeypatch.setattr("g3p.runner.storage.checkpoint._read_archive", stale)
    assert "cannot be read: Stale file handle" in run_job(job, tmp_path, run).error
    assert (run / "checkpoint.npz").stat().st_mtime_ns == saved


def test_a_folder_that_cannot_be_written_stops_the_study_and_is_no_crash(copied_study, command):
    cell = Path(g3p.load_results(copied_study["out"])[0]["folder"]).parent
    shutil.rmtree(cell)
    cell.touch()
    assert "cannot be written" in command("compare", *flags(copied_study), status=2).err
    assert not list(copied_study["out"].rglob("*.crash.json"))


def test_a_folder_that_holds_something_else_is_left_alone(reference, tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(g3p.InputError, match="is not empty, and holds no study"):
        g3p.compare(**reference.settings, out=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]


def test_a_worker_with_another_version_makes_no_run(tmp_path):
    outcome = run_job(
        Job("gcd", {"problem": "gcd"}, {}, version="0.0.1"), tmp_path, tmp_path / "run"
    )
    assert outcome.fatal
    assert "this command has 0.0.1" in outcome.error
