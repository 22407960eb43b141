"""`g3p status`. The tests of local jobs also look at a study that is really under way."""

import json
import platform
import shutil
from pathlib import Path

import pytest

import g3p
from g3p.study.execution.jobs import Outcome, claim, record_outcome


@pytest.fixture
def runs(reference, tmp_path):
    """The run folders of a copy of the study, in which the last four have no result."""
    shutil.copytree(reference.folder, tmp_path / "study")
    folders = [Path(run["folder"]) for run in g3p.load_results(tmp_path / "study")]
    (folders[2] / "result.json").unlink()
    for folder in folders[3:]:
        shutil.rmtree(folder)
    for folder in folders[4:]:
        record_outcome(folder, Outcome("no \x1b[2Jluck"))
    return folders


def test_each_run_has_one_state_and_nothing_is_written(runs, command, tmp_path):
    def files():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}

    with claim(runs[0]), claim(runs[2]), claim(runs[5]):  # Just done, resumed, and tried again.
        before = files()
        text, status = command("status", "study").out, command("status", "study", "--json").out
        assert files() == before
    lines = [line.split() for line in text.splitlines()]
    assert text.startswith("6 runs: 2 done, 2 running, 1 waiting, 1 crashed\n")
    assert ["lexicase", "2", "1", "0", "0"] in lines
    assert ["best-total", "0", "1", "1", "1"] in lines
    assert ["task", "lexicase", "3", "6", platform.node()] in lines
    assert "1 run crashed: no \\x1b[2Jluck" in text
    assert ["lexicase", "0/2", "0%"] in [line[:3] for line in lines]
    assert "may be too high" in text
    status = json.loads(status)
    assert [status[key] for key in ("done", "running", "waiting", "crashed")] == [2, 2, 1, 1]
    assert [(run["configuration"], run["seed"]) for run in status["under_way"]] == [
        ("lexicase", 3),
        ("best-total", 3),
    ]


def test_shards_in_several_folders_count_each_run_once(runs, command, reference):
    with claim(runs[2]):
        text = command("status", "study", reference.folder).out
    assert text.startswith("6 runs: 6 done, 0 running, 0 waiting, 0 crashed\n\n")
    assert "too high" not in text


def test_a_study_in_which_no_run_has_begun(runs, command):
    shutil.rmtree("study/runs")
    text = command("status", "study").out
    assert "0 done, 0 running, 6 waiting, 0 crashed\nNo command is at work" in text
    assert text.endswith("No run has ended yet.\n")


def test_what_is_no_study_is_refused(runs, command):
    for folder, message in [
        (runs[0], "a single run"),
        ("none", "no such folder"),
        (".", "no study"),
    ]:
        assert message in command("status", folder, status=2).err
