"""Each run records what made it, and a study says when that differs."""

import csv
import platform
import shutil
from pathlib import Path

import pytest

import g3p
from g3p import _version
from g3p.errors import G3PWarning
from tests.toy_problems import impossible, interrupt

RELEASED = Path(__file__).parents[2] / "promises" / "format-1" / "studies" / "paper"
PYTHON = platform.python_version()


def rows(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_runs_of_one_code_and_python_get_no_warning(reference, command):
    made_with = {(run["code_digest"], run["python_version"]) for run in reference.records}
    assert made_with == {(_version.code_digest(), PYTHON)}
    assert "versions" not in command("status", reference.folder).out


def test_the_table_the_csv_and_the_report_say_what_is_mixed(
    reference, command, monkeypatch, no_figures
):
    shutil.copytree(reference.folder, "study")
    run = Path(g3p.load_results("study")[0]["folder"])
    for name in ("solution.py", "checkpoint.npz"):
        (run / name).unlink()
    with monkeypatch.context() as patch, pytest.warns(G3PWarning, match="the run began with"):
        patch.setattr(platform, "python_version", lambda: "3.99.0")
        patch.setattr(_version, "_digest", "abc")
        g3p.resume(run)
    mixed = (
        f"code {_version.code_digest()} (5 runs), abc (1 run); "
        f"Python {PYTHON} (5 runs), 3.99.0 (1 run)"
    )
    assert mixed in " ".join(command("status", "study").out.split())
    with pytest.warns(G3PWarning, match="different versions"):
        g3p.compare(**reference.settings, out="study")
    command("report", "study")
    assert mixed in Path("study/report.html").read_text("utf-8")
    assert all(mixed in row["mixed_versions"] for row in rows("study/report-files/summary.csv"))
    pythons = [row["python_version"] for row in rows("study/report-files/runs.csv")]
    assert pythons == ["3.99.0", *[PYTHON] * 5]


def test_a_run_that_goes_on_under_other_code_records_both(tmp_path, monkeypatch):
    first, folder = _version.code_digest(), tmp_path / "run"
    interrupt(lambda: g3p.run(**impossible(tmp_path), out=folder), generation=2)
    with pytest.warns(G3PWarning, match=f"began with code {first} and goes on with (abc|def)"):
        monkeypatch.setattr(_version, "_digest", "abc")
        interrupt(lambda: g3p.resume(folder), generation=5)
        monkeypatch.setattr(_version, "_digest", first)
        assert g3p.resume(folder).code_digest == f"{first}, abc"
        monkeypatch.setattr(_version, "_digest", "def")
        longer = g3p.resume(folder, generations=99, out=tmp_path / "longer")
    assert (longer.code_digest, longer.python_version) == (f"{first}, abc, def", PYTHON)


def test_a_released_studys_runs_have_the_versions_in_their_folders(command):
    records = g3p.load_results(RELEASED)
    assert {(run["g3p_version"], run["code_digest"]) for run in records} == {("0.1.0", None)}
    assert "versions" not in command("status", RELEASED).out
