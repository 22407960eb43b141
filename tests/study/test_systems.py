"""Studies of both systems."""

import json
from pathlib import Path

import pytest

import g3p
from g3p.errors import G3PWarning
from g3p.settings.schema import OWN_SETTINGS
from g3p.study.analysis.table import tabulate
from g3p.study.plan.baselines import choose_baselines
from g3p.study.plan.definition import define
from g3p.study.plan.planning import plan_for
from tests.push.support import needs_compiled
from tests.toy_problems import impossible, interrupt

PAPER = Path(__file__).parents[2] / "runs" / "paper.toml"
BOTH = ["grammar", "push"]


@needs_compiled
def test_the_papers_experiment_has_each_system_against_its_own_random_at_the_same_rate():
    definition = define([PAPER], {}, None)
    assert (
        len(definition.problems) * len(definition.configurations) * len(definition.seeds) == 17_600
    )
    plan = plan_for(define([PAPER, "gcd"], {}, None))
    limits = [300, 6000, 300, 5042, 5888, 5988, 3000, 300, 2752, 2973, 2997]
    assert [*plan.generations.values()] == limits * 2
    baselines = choose_baselines(plan.grid.configurations).of
    assert len(baselines) == 16
    for label, baseline in baselines.items():
        sampler, system = label.split()
        assert baseline == f"random:{sampler.partition(':')[2].split(',')[0]} {system}"


@needs_compiled
def test_a_setting_of_one_system_holds_for_it_alone_in_a_study_and_its_report(
    command, tmp_path, no_figures
):
    impossible(tmp_path)
    Path("both.toml").write_text(
        'runs = 1\nsystem = ["grammar", "push"]\npopulation = 12\ngenerations = 2\n'
        "max_depth = [11, 12]\numad_rate = 0.2\n"
        '[[problem]]\ngrammar = "sums.bnf"\ntrain = "train.csv"\n'
    )
    out, err = command("compare", "both.toml", "--jobs=1", "--out=study", "--json")
    found = json.loads(out)
    labels = ["system=grammar max_depth=11", "system=grammar max_depth=12", "system=push"]
    assert [run["configuration"] for run in found["runs"] if run["status"] == "done"] == labels
    assert (found["fixed"]["umad_rate"], found["fixed"]["grammar"]) == (0.2, "sums.bnf")
    assert "repeats" not in err and "ignored" not in err
    command("report", "study")
    page = Path("study/report.html").read_text("utf-8")
    assert "def solve(" in page and "A Push program" in page
    assert [run["configuration"] for run in g3p.load_results("study")] == labels
    assert "3 done, 0 to do" in command("compare", "study/study.toml", "--out=study").err
    err = command("compare", "both.toml", "--system=push", "--out=study").err
    assert "--grammar is ignored, as no system in this study has it" in err
    assert "1 done, 0 to do" in err
    err = command("compare", "both.toml", "--umad-rate=0.3", "--out=study", status=2).err
    assert "umad_rate 0.2 (now 0.3)" in err


def test_a_study_of_grammars_says_nothing_of_push():
    with pytest.warns(G3PWarning, match="--step-limit is ignored"):
        grid = plan_for(define(["gcd"], {"step_limit": 9}, None)).grid
    assert not grid.fixed.keys() & OWN_SETTINGS["push"]


def test_each_system_is_a_family_of_its_own_unless_they_are_compared():
    records = [
        {"problem": "p", "configuration": f"{system} {sampler}", "status": "done"}
        | {"system": system, "sampler": sampler, "solved": won, "success": won}
        for system in BOTH
        for sampler, wins in (("random", 5), ("informed", 15))
        for won in [True] * wins + [False] * (20 - wins)
    ]
    cell = tabulate(records).cells[1]
    assert (cell.baseline, cell.p_holm) == ("grammar random", cell.p_value)
    cell = tabulate(records, "grammar random").cells[1]
    assert cell.p_holm == pytest.approx(3 * cell.p_value)


def test_runs_from_before_push_had_settings_keep_their_identity_and_resume(tmp_path):
    (tmp_path / "own.csv").write_text("x,y\n1,3\n2,5\n3,7\n4,9\n")
    (tmp_path / "own.bnf").write_text("<s> ::= res0 = <e>\n<e> ::= in0 | 1 | <e> + <e>\n")
    files = {"train": tmp_path / "own.csv", "grammar": tmp_path / "own.bnf"}
    (cell,) = plan_for(define([], files, None)).grid.cells
    assert cell.key == "d16026392f5f14cd"  # As version 0.1.0 gave it without them.

    chosen, folder = impossible(tmp_path), tmp_path / "run"
    interrupt(lambda: g3p.run(**chosen, out=folder), generation=3)
    record = json.loads((folder / "run.json").read_text())
    for name in ("umad_rate", "max_init_length", "step_limit"):
        del record["settings"][name]
    (folder / "run.json").write_text(json.dumps(record))
    assert g3p.resume(folder) == g3p.run(**chosen)
