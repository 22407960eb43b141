"""Studies of the user's own operators, objectives and data in memory."""

import gc
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import g3p
from g3p.study.analysis.table import tabulate
from g3p.study.plan.definition import define
from g3p.study.plan.planning import plan_for
from g3p.study.storage.study_file import study_file
from tests.study.studies import OWN_CODE, flags, grid_for, result_mtimes
from tests.toy_problems import GRAMMAR, impossible

ROWS = [{"y": x * x - 3, "x": x} for x in range(8)]
ITERATOR = iter(ROWS)
TASK = {"train": ROWS, "grammar": GRAMMAR}
SMALL = {"population": 10, "generations": 3, "max_init_depth": 5}
SCRIPT = f"""{OWN_CODE}
settings = dict(
    train={ROWS}, outputs="y", grammar={GRAMMAR!r}, errors=weighted, sampler=ByAge(2),
    selector="couples", initializer=Smaller, immigrants=1, simplify=False, **{SMALL}
)
variations = ["subtree", Graft(tries=2)]
records = g3p.compare(**settings, variation=variations, runs=1, jobs=1, out="study")
for record, variation in zip(records, variations, strict=True):
    g3p.run(**settings, variation=variation, seed=1, out=record["configuration"][10:15])
"""


@pytest.fixture(autouse=True)
def no_declared_classes(monkeypatch):
    monkeypatch.setattr("g3p.registry.decorators._declared", {})


def test_a_scripts_code_and_data_give_its_own_runs_and_the_study_outlives_it(tmp_path, command):
    Path("script.py").write_text(SCRIPT)
    subprocess.run([sys.executable, "script.py"], check=True)
    Path("script.py").unlink()
    records = g3p.load_results("study")
    assert [run["configuration"] for run in records] == [
        "variation=subtree",
        "variation=graft:tries=2",
    ]
    histories = [Path(run["folder"], "statistics.csv").read_text() for run in records]
    assert histories == [Path(name, "statistics.csv").read_text() for name in ("subtr", "graft")]
    assert histories[0] != histories[1]
    before = result_mtimes("study")
    words = ["compare", "study/study.toml", "--out=study", "--runs=2", "--jobs=1"]
    printed = command(*words, "--baseline=graft")
    assert "2 done, 2 to do" in printed.err and "errors=weighted " in printed.err
    assert "Baseline: variation=graft:tries=2, as chosen" in " ".join(printed.out.split())
    assert before.items() < result_mtimes("study").items()


@pytest.mark.filterwarnings("always")
def test_a_files_operators_are_axes_and_a_failing_function_is_named(tmp_path, command):
    Path("own.py").write_text(f"{OWN_CODE}\ndef broken(output, expected):\n    return 1 / 0\n")
    settings = impossible(tmp_path / "task", **SMALL, plugins="own.py", time_limit=1e-9, runs=1)
    settings |= {"errors": ["own.py:weighted", "own.py:broken"], "initializer": ["grow", "smaller"]}
    words = ["compare", *flags(settings), "--jobs=1", "--out=study"]
    printed = command(*words, "--shard=1/1")
    records = g3p.load_results("study")
    assert {run["configuration"]: run["ended_by"] for run in records} == {
        f"errors=own.py:{function} initializer={name}": ending
        for function, ending in (("weighted", "time-limit"), ("broken", None))
        for name in ("grow", "smaller")
    }
    line = len(OWN_CODE.splitlines()) + 3
    assert records[-1]["error"].startswith(f"own.py:{line}: the errors function broken failed")
    assert "The time limit ended 2 of 2 runs" in printed.out
    assert "or for 1e-09 s" in printed.err
    Path("own.py").write_text(OWN_CODE)
    assert (
        "another version of own.py"
        in command(*(word.replace("broken", "weighted") for word in words), status=2).err
    )


TABLES = {
    "rows": (ROWS, {"outputs": "y"}),
    "columns": ({"x": np.arange(8), "y": [x / 3 for x in range(8)]}, {"types": {"x": "float"}}),
    "frame": (pd.DataFrame(ROWS).assign(z=[None, *"1234567"]), {"drop_missing": True}),
    "cases": (g3p.Cases([([1, 2],), ([],)], [(3, "a"), (0, "b")]), {}),
    "named cases": (g3p.Cases({"a": [1, 2]}, {"b": [3.0, 4.0]}), {}),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("table", "settings"), TABLES.values(), ids=TABLES)
def test_a_table_is_one_problem_whose_stored_copy_reads_the_same(tmp_path, table, settings):
    plan = plan_for(define([], {"train": table, "test": table, **settings, **SMALL}, None))
    assert (plan.grid.problems, plan.grid.axes) == (["cases"], [])
    plan.inputs.copy_to(tmp_path)
    (tmp_path / "study.toml").write_text(study_file(plan.grid))
    assert grid_for(tmp_path / "study.toml").cells == plan.grid.cells


def test_lists_of_tables_grammars_and_functions_are_axes():
    def squared(output, expected):
        return (output - expected) ** 2

    tables = [ROWS, pd.DataFrame(ROWS[:5]), g3p.Cases([1, 2], [3, 4])]
    grid = grid_for(train=tables, grammar=GRAMMAR, errors=["distance", squared])
    assert grid.problems == ["cases", "cases (2)", "cases (3)"]
    assert [*grid.configurations] == ["errors=distance", "errors=squared"]
    assert [*map(len, grid.objectives.values())] == [2, 2, 2]
    grammars = [GRAMMAR, GRAMMAR + "| 3"]
    first, second = grid_for(train=ROWS, grammar=grammars).configurations
    assert first != second and first.startswith("grammar=grammar.bnf@")
    named = [{"name": "n", "grammar": grammars, "errors": [squared, None]}]
    assert [*grid_for(train=ROWS, configuration=named).configurations][:3] == [
        "n grammar=text errors=squared",
        "n grammar=text errors=default",
        "n grammar=text errors=squared (2)",
    ]


def test_an_object_needs_no_decorator_if_its_fields_rebuild_it():
    @dataclass
    class First:
        row: int = 0

        def select(self, errors, count, rng):
            return [self.row] * count

    objects = [First(), First(2)]
    assert [*grid_for(**TASK, selector=objects).configurations] == ["First", "First:row=2"]
    objects[0].secret = 1
    with pytest.raises(g3p.InputError, match=r"not what its SPEC.*in a plug-in file"):
        grid_for(**TASK, selector=objects)


@pytest.mark.parametrize("entry_point", [True, False])
def test_an_installed_packages_operator_works(tmp_path, monkeypatch, entry_point):
    package = f"operators_{entry_point}"
    (tmp_path / package).mkdir()
    (tmp_path / package / "__init__.py").write_text(OWN_CODE)
    monkeypatch.syspath_prepend(tmp_path)
    if entry_point:
        (info := tmp_path / "operators-1.dist-info").mkdir()
        (info / "METADATA").write_text("Name: operators\nVersion: 1")
        (info / "entry_points.txt").write_text(f"[g3p.variations]\ngraft = {package}:Graft")
    else:
        __import__(package)
    settings = {**TASK, "variation": "graft", **SMALL}
    (run,) = g3p.compare(**settings, runs=1, out=tmp_path / "study")
    assert run["status"] == "done"
    assert json.loads(Path(run["folder"], "run.json").read_text())["specs"]["variation"] == (
        "graft:tries=1"
    )
    first = grid_for(**settings).cells[0].key
    assert grid_for(tmp_path / "study" / "study.toml").cells[0].key == first


def test_force_lets_a_failing_grammar_run_and_changes_no_runs_identity():
    with pytest.raises(g3p.InputError, match=r"(?s)<grammar>.*--force"):
        grid_for(train=ROWS, grammar="<s> ::= res0 = in0 // 0")
    assert grid_for(train=ROWS, grammar="<s> ::= res0 = in0 // 0", force=True).fixed["force"]
    assert len({grid_for(**TASK, force=each).cells[0].key for each in (True, False)}) == 1


def test_a_baseline_may_name_an_operator():
    grid = grid_for(**TASK, initializer=["pi-grow", "grow"], sampler=["all", "random"])
    assert tabulate([], "grow", configurations=grid.configurations).baselines.of == {
        f"{name} initializer=pi-grow": f"{name} initializer=grow" for name in ("all", "random")
    }


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"callback": print}, "a study takes no callback"),
        ({"configuration": [{"callback": print}]}, "a study takes no callback"),
        ({"errors": lambda output: 0}, "^the errors function <lambda> must take two arguments"),
        ({"errors": lambda o, e: next(ITERATOR)}, "lambda cannot be copied.*Put it in a file"),
        ({"train": [{"x": 1, "y": 2}, {"x": 2}]}, "^<train>: case 2"),
        ({"train": [{"x": 1j, "y": 2}]}, "^<train>"),
        ({"grammar": "<s> ::= <t>"}, "^<grammar>:1"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_file(tmp_path, monkeypatch, settings, message):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(g3p.InputError, match=message):
        g3p.compare(**{**TASK, **settings}, out=tmp_path / "study")
    gc.collect(1)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore")
def test_noisy_tables_are_recognized_once_for_all_their_runs(tmp_path):
    xs = [x / 2 for x in range(10)] * 3
    noise = np.random.default_rng(1).normal(size=len(xs))
    prices = {"name": "prices", "train": g3p.Cases(xs, 3 * np.array(xs) + noise)}
    kinds = {"name": "kinds", "train": g3p.Cases(xs, np.array(xs) + noise > 2)}
    plan = plan_for(define([prices, kinds], {"selector": [None, "tournament"]}, None))
    assert [*plan.grid.configurations] == ["epsilon-lexicase", "tournament"]
    presets = [settings["preset"] for settings in plan.settings.values()]
    assert presets == ["regression"] * 2 + ["classification"] * 2
    plan.inputs.copy_to(tmp_path)
    (tmp_path / "study.toml").write_text(study_file(plan.grid))
    assert [cell.key for cell in grid_for(tmp_path / "study.toml").cells] == [*plan.settings]
