import shlex

import pytest

import g3p
from g3p.cli import main
from g3p.problems import load_problem
from g3p.report.tables.settings import command
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import DEFAULTS, Settings
from tests.toy_problems import outcome

SHORT = {"seed": 3, "population": 40, "generations": 4}


@pytest.mark.parametrize(
    ("given", "preset"),
    [
        ({"problem": "gcd"}, "paper"),
        ({"problem": "gcd", "train": "mine.csv"}, "paper"),
        ({"train": "mine.csv", "grammar": "mine.bnf"}, "paper"),
        ({"train": "mine.csv", "system": "push"}, "paper"),
        ({"train": "mine.csv", "preset": "paper"}, "paper"),
        ({"train": "mine.csv"}, "tuned"),
    ],
)
def test_only_own_cases_without_a_grammar_are_tuned_unasked(given, preset):
    assert Settings.of(given).preset == preset


def test_the_preset_is_no_more_than_its_settings(tmp_path):
    g3p.run("gcd", preset="tuned", **SHORT, out=tmp_path / "preset")
    g3p.run("gcd", **{**DEFAULTS["grammar", "tuned"], **SHORT}, out=tmp_path / "parts")
    assert outcome(tmp_path / "preset") == outcome(tmp_path / "parts")


def test_a_built_in_problem_gets_the_grammar_that_grammar_new_writes(tmp_path, capsys):
    assert main(["grammar", "new", "--problem", "small-or-large"]) == 0
    written, own = capsys.readouterr().out, load_problem("small-or-large").grammar
    (tmp_path / "mine.bnf").write_text("<s> ::= res0 = str(in0)\n")
    for name, changes, expected in [
        ("written", {}, written),
        ("own", {"builtin_grammar": "own"}, own),
        ("given", {"grammar": tmp_path / "mine.bnf"}, "<s> ::= res0 = str(in0)\n"),
    ]:
        g3p.run("small-or-large", preset="tuned", **changes, **SHORT, out=tmp_path / name)
        assert (tmp_path / name / "grammar.bnf").read_text() == expected


@pytest.mark.parametrize("changes", [{}, {"preset": "paper"}, {"restart": 0, "wrapping": 0}])
def test_a_reports_command_makes_the_same_run_under_either_preset(tmp_path, changes):
    cases = tmp_path / "cases.csv"
    cases.write_text("x,y\n" + "".join(f"{x},{7 * x**3 - 11}\n" for x in range(20)))
    g3p.run(train=cases, **changes, **SHORT, out=tmp_path / "first")
    words = shlex.split(command(RunRecord.read(tmp_path / "first")))
    assert main([*words[1:], "--out", str(tmp_path / "again")]) == 0
    assert outcome(tmp_path / "again") == outcome(tmp_path / "first")
