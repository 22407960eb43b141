import json
import shutil
from pathlib import Path

import pytest

import g3p
from g3p.study.analysis.records import describe
from tests.toy_problems import impossible, write_cases


def single_run(reference, folder, **changes):
    settings = {name: value for name, value in reference.settings.items() if name != "runs"}
    return g3p.run(**{**settings, "selector": "lexicase", **changes}, out=folder).folder


def test_records_are_flat_and_hold_each_result_in_the_studys_order(reference):
    records = g3p.load_results(reference.folder)
    assert records == reference.records
    assert [(run["configuration"], run["seed"]) for run in records] == [
        (label, seed) for label in ("lexicase", "best-total") for seed in (1, 2, 3)
    ]
    for run in records:
        stored = json.loads(Path(run["folder"], "result.json").read_text())
        assert run.items() >= stored.items()
        scores = {
            f"{part}_{name}": score
            for part in ("train", "test")
            for name, score in run.pop(f"{part}_scores").items()
        }
        assert run.items() >= scores.items() and run["test_rmse"] > 0
        assert run.keys() - {*stored, *scores} == {"configuration", "folder", "status", "error"}
        assert all(isinstance(value, str | int | float | None) for value in run.values())


def test_a_description_has_the_axes_and_the_fixed_settings(reference):
    found = describe(reference.folder)
    assert (found.problems, found.planned, found.baseline) == (["task"], 6, None)
    assert found.configurations == {
        name: {"selector": name} for name in reference.settings["selector"]
    }
    expected = {"sampler": "watched:size=4", "population": 12, "plugins": "mine.py"}
    assert found.fixed.items() >= expected.items()
    assert found.toml == (reference.folder / "study.toml").read_text()


def test_the_same_run_counts_once_wherever_it_is(reference, tmp_path):
    inside, same, more = reference.records[0]["folder"], tmp_path / "same", tmp_path / "more"
    single_run(reference, same, seed=2)
    single_run(reference, more, seed=9)
    assert g3p.load_results(inside, reference.folder, same, reference.folder) == reference.records
    seeds = [run["seed"] for run in g3p.load_results(reference.folder, more)]
    assert seeds == [1, 2, 3, 9, 1, 2, 3]


def test_runs_that_differ_in_a_setting_or_an_input_never_share_a_label(reference, tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text(Path(reference.settings["plugins"]).read_text() + "\n# Edited.")
    (tmp_path / "task").mkdir()
    train = write_cases(tmp_path / "task" / "train.csv", abs, range(20))
    for name, value in {"population": 13, "plugins": plugin, "train": train}.items():
        records = g3p.load_results(
            reference.folder, single_run(reference, tmp_path / name, **{name: value})
        )
        assert {run["problem"] for run in records} == {"task"}
        assert len({run["configuration"] for run in records}) == 3
        assert records[0][name] == records[5][name] != records[6][name]


def test_an_axis_never_hides_a_key_of_the_result(reference, tmp_path):
    longer = single_run(reference, tmp_path / "longer", generations=50, budget=500)
    first, *_, last = g3p.load_results(reference.folder, longer)
    assert (first["generations_setting"], last["generations_setting"]) == (6, 50)
    assert last["generations"] < 50


def test_single_runs_whose_seeds_hold_out_different_cases_are_one_configuration(tmp_path):
    settings = impossible(tmp_path, test=None, holdout=0.3, generations=2)
    folders = [g3p.run(**{**settings, "seed": n}, out=tmp_path / str(n)).folder for n in (5, 4)]
    assert [(run["configuration"], run["seed"]) for run in g3p.load_results(*folders)] == [
        ("informed lexicase", 4),
        ("informed lexicase", 5),
    ]


def test_a_presets_grammar_stored_as_written_is_no_axis(tmp_path):
    small = {"population": 10, "generations": 1, "seed": 1}
    g3p.run("gcd", preset="tuned", builtin_grammar="written", out=tmp_path / "tuned", **small)
    g3p.run("gcd", out=tmp_path / "paper", **small)
    tuned, paper = g3p.load_results(tmp_path / "tuned", tmp_path / "paper")
    assert tuned["configuration"] != paper["configuration"]
    assert "builtin_grammar" not in tuned


def test_a_run_that_has_not_ended_is_planned_and_has_no_record(reference, tmp_path):
    (single_run(reference, tmp_path / "run") / "result.json").unlink()
    assert (g3p.load_results(tmp_path / "run"), describe(tmp_path / "run").planned) == ([], 1)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("study.json", '"format": 1', '"format": 2', "upgrade g3p"),
        ("study.json", '"cells"', '"sells"', "study.json: is damaged: it lacks 'cells'"),
        ("study.json", '"runs/task/', '"../../', "is not a folder of runs"),
        ("runs/*/*/seed-1/result.json", '"solved": false', '"solved": 3', "solved cannot be 3"),
    ],
)
def test_a_damaged_or_newer_file_is_named(reference, tmp_path, file, old, new, message):
    path = next(Path(shutil.copytree(reference.folder, tmp_path / "study")).glob(file))
    path.write_text(path.read_text().replace(old, new))
    for name in ("study.toml", "runs/.study.json"):  # Which would stand in for study.json.
        (tmp_path / "study" / name).unlink()
    with pytest.raises(g3p.InputError, match=message):
        g3p.load_results(tmp_path / "study")


def test_a_folder_without_results_is_named(tmp_path):
    for folder, message in ((tmp_path, "holds no study and no run"), (tmp_path / "x", "no such")):
        with pytest.raises(g3p.InputError, match=message):
            g3p.load_results(folder)
