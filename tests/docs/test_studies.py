import json
import re
from pathlib import Path

from g3p.study.plan.definition import define
from tests.toy_problems import write_cases

DOCS = Path(__file__).parents[2] / "docs"


def test_the_manuals_study_files_are_sound(tmp_path, command):
    first, table = re.findall(
        r"```toml\n(.*?)```", (DOCS / "guide/comparing-methods.md").read_text(), re.DOTALL
    )
    (tmp_path / "first.toml").write_text(first)
    (tmp_path / "table.toml").write_text(table)
    write_cases(tmp_path / "prices.csv", abs, range(-20, 20))
    plan = json.loads(command("compare", "first.toml", "--dry-run", "--json").out)
    assert plan["planned"] == 8 * 50
    (problem,) = define([tmp_path / "table.toml"], {}, None).problems
    assert [*problem.settings] == ["problem", "grammar", "train", "test"]
