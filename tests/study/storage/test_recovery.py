"""A study whose study.json is damaged or gone."""

import json
import shutil
from pathlib import Path

import pytest

import g3p
from g3p.errors import G3PWarning
from g3p.study.analysis.records import describe
from tests.study.studies import result_mtimes

RELEASED = Path(__file__).parents[2] / "promises" / "format-1" / "studies"
COPY = "runs/.study.json"
DAMAGES = [
    Path.unlink,
    lambda path: path.write_bytes(b""),
    lambda path: path.write_bytes(path.read_bytes()[:200]),
    lambda path: path.write_text('{"format": 1, "axes": [], "baseline": null, "cells": []}'),
]


@pytest.fixture
def study(reference, tmp_path):
    return Path(shutil.copytree(reference.folder, tmp_path / "study"))


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("names", [["study.json"], ["study.json", COPY]])
def test_the_same_command_rebuilds_it_and_makes_no_run_again(study, reference, damage, names):
    records, before = g3p.load_results(study), result_mtimes(study)
    for name in names:
        damage(study / name)
    with pytest.warns(G3PWarning, match=r"study\.json is (missing|damaged).* rebuilt from") as told:
        g3p.compare(**{**reference.settings, "selector": "lexicase", "runs": 1}, out=study)
    assert sum("rebuilt from" in str(warning.message) for warning in told) == 1
    assert (g3p.load_results(study), result_mtimes(study)) == (records, before)
    assert (study / COPY).read_bytes() == (study / "study.json").read_bytes()


def test_reading_rebuilds_it_without_running_the_studys_code(study, command):
    records = g3p.load_results(study)
    (study / "study.json").unlink()
    next(study.glob("inputs/*/mine.py")).write_text("raise SystemExit('it ran')")
    with pytest.warns(G3PWarning, match="rebuilt from its copy"):
        assert g3p.load_results(study) == records
    (study / COPY).unlink()
    err = command("status", "study", status=2).err
    assert "own code. If you trust it: g3p compare study/study.toml --out study\n" in err
    assert not (study / "study.json").exists()


def test_a_released_study_is_rebuilt_from_its_study_file_and_run_folders(tmp_path):
    study = Path(shutil.copytree(RELEASED / "paper", tmp_path / "study"))
    (study / "runs/small-or-large").rename(study / "runs/renamed")
    text = (study / "study.json").read_text()
    (study / "study.json").write_text(text.replace("runs/small-or-large", "runs/renamed"))
    records, plan = g3p.load_results(study), describe(study)
    (study / "study.json").unlink()
    shutil.copytree(Path(records[0]["folder"]).parent, study / "runs/renamed/replaced-0123")
    with pytest.warns(G3PWarning, match=r"from study\.toml and the run .* leaves out 1 finished"):
        assert (g3p.load_results(study), describe(study)) == (records, plan)


def test_what_cannot_be_rebuilt_or_is_too_new_is_left_alone(study, reference):
    newer = json.dumps({"format": 2})
    (study / "study.json").write_text(newer)
    with pytest.raises(g3p.InputError, match="upgrade g3p"):
        g3p.compare(**reference.settings, out=study)
    for name in ("study.json", COPY, "study.toml"):
        (study / name).write_text("[")
    with pytest.raises(g3p.InputError, match=r"is damaged.*, and was not rebuilt: .*study\.toml"):
        g3p.compare(**reference.settings, out=study)
    assert (study / "study.json").read_text() == "["
