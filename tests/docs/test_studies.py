import json

from g3p.study.plan.definition import define
from tests.docs.pages import blocks_in
from tests.toy_problems import write_cases


def test_the_manuals_study_files_are_valid(tmp_path, command):
    first, table = blocks_in("guide/comparing-methods.md", "toml")
    (tmp_path / "first.toml").write_text(first)
    (tmp_path / "table.toml").write_text(table)
    write_cases(tmp_path / "prices.csv", abs, range(-20, 20))
    plan = json.loads(command("compare", "first.toml", "--dry-run", "--json").out)
    assert plan["planned"] == 8 * 50
    (problem,) = define([tmp_path / "table.toml"], {}, None).problems
    assert [*problem.settings] == ["problem", "grammar", "train", "test"]
