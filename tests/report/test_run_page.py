"""What a run's page says of its program's outputs."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import g3p
from g3p.report import predictions, run_page
from g3p.report.api import write_report
from g3p.report.figures import canvas
from tests.push.support import needs_compiled

XS = [n / 4 for n in range(-6, 14)]
SMALL = {"population": 4, "generations": 1, "seed": 1, "threads": 1}


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Makes a run, and returns its result, its page, and the axes of its predictions."""
    figures = {}

    def keep(name, figure):
        figures[name] = figure
        return canvas.RenderedFigure(name, b"", b"", (1, 1))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(canvas, "render", keep)
    monkeypatch.setattr(run_page.curves, "against_generations", lambda _: None)
    monkeypatch.setattr(run_page.heatmaps, "heatmaps", lambda _: None)

    def make(stored=(), **settings):
        result = g3p.run(**SMALL | settings, out="run")
        file = Path("run/result.json")
        file.write_text(json.dumps(json.loads(file.read_text()) | dict(stored)))
        Path("trace").unlink(missing_ok=True)
        page = " ".join(write_report(["run"]).read_text("utf-8").split())
        return result, page, getattr(figures.get("predictions"), "axes", None)

    return make


def rows(page, attribute):
    tables = re.findall(rf"<table {attribute}>(.*?)</table>", page)
    lines = [line for table in tables for line in re.findall("<tr>(.*?)</tr>", table)]
    return [re.findall("<t[hd].*?>(.*?)</t[hd]>", line) for line in lines]


def test_numbers_are_drawn_apart_and_failures_are_named(report):
    train, test = g3p.Cases(XS, [x + 0.1 for x in XS]), g3p.Cases([1.0, 0.01], [2.0, 3.0])
    result, page, (first, second) = report(train=train, test=test, grammar="<e> ::= 1 / in0")
    points = [[x + 0.1, 1 / x] for x in XS if x and 1 / x > -3.7]
    assert first.lines[1].get_xydata().tolist() == points
    assert second.lines[1].get_xydata().tolist() == [[2.0, 1.0]]
    assert second.lines[3].get_xydata().tolist() == [[3.0, second.get_ylim()[1]]]
    assert "no output on 1 training case, mostly with <code>ZeroDivisionError" in page
    assert "<dt>Ended by</dt><dd>Generations</dd>" in page
    header, training, testing = rows(page, 'id="scores-table"')
    assert training[header.index("RMSE")] == "–"
    assert testing[header.index("RMSE")] == f"{np.sqrt((1 + 97**2) / 2):.4g}"
    assert testing[header.index("Total error")] == f"{result.test_error:.4g}"


def test_a_large_table_is_thinned_from_end_to_end(report, monkeypatch):
    monkeypatch.setattr(predictions, "MAX_POINTS", 3)
    stored = {"fit": "regression"}
    _, page, (axes,) = report(stored, train=g3p.Cases(XS, XS), grammar="<e> ::= in0 + 0.5")
    assert axes.lines[1].get_xdata().tolist() == [XS[0], XS[9], XS[-1]]
    assert "at most 3 evenly spaced cases" in page
    assert f"Fitted a formula. Its R² is {1 - 0.25 / np.var(XS):.4g} on the training cases." in page


def test_labels_get_a_confusion_table_and_stay_text(report):
    labels = ["<b>" if x < 0 else "=" for x in XS]
    program = """'"?" if in0 > 3 else "<b>" if 1 / in0 > 1.5 else "="'"""
    _, page, axes = report(train=g3p.Cases(XS, labels), grammar=f"<e> ::= {program}")
    assert axes is None
    assert [row[1:] for row in rows(page, 'class="confusion"')] == [
        ["&lt;b&gt;", "=", "(other)", "(no output)"],
        ["0", "6", "0", "0"],
        ["2", "10", "1", "1"],
    ]


def test_under_the_hinge_loss_a_sign_is_a_label(report):
    cases = g3p.Cases(XS, [1.0 if x > 1 else -1.0 for x in XS])
    _, page, _ = report(train=cases, grammar="<e> ::= in0", errors="hinge")
    assert rows(page, 'class="confusion"')[1:] == [["-1.0", "7", "4"], ["1.0", "0", "9"]]


@needs_compiled
@pytest.mark.filterwarnings("ignore:about .* executions failed")
def test_a_push_programs_table_agrees_with_its_scores(report):
    cases = g3p.Cases(range(20), [x % 2 for x in range(20)])
    result, page, _ = report(train=cases, system="push", population=30)
    _, even, odd = rows(page, 'class="confusion"')
    assert int(even[1]) + int(odd[2]) == result.train_passed > 0


@pytest.mark.parametrize("setting", ["helpers", "evaluator", "errors"])
def test_a_folders_own_code_is_never_run(report, setting):
    body = {
        "helpers": "def same(x): return x",
        "evaluator": "def errors(program, cases): return [1] * len(cases)",
        "errors": "def errors(output, expected): return 1",
    }
    Path("own.py").write_text(f"open('trace', 'w').close()\n{body[setting]}")
    grammar = "<e> ::= same(in0)" if setting == "helpers" else "<e> ::= in0"
    _, page, axes = report(train=g3p.Cases(XS, XS), grammar=grammar, **{setting: "own.py"})
    assert not Path("trace").exists()
    assert ("would run your own code" in page) == (axes is None) == (setting != "errors")


def test_a_stored_program_runs_only_in_the_sandbox(report):
    stored = {"program": "open('trace', 'w')\ndef solve(in0):\n    return open('trace', 'w')"}
    _, _, (axes,) = report(stored, train=g3p.Cases(XS, XS), grammar="<e> ::= in0")
    assert not Path("trace").exists() and not len(axes.lines[1].get_xdata())


@pytest.mark.parametrize("differs", [True, False])
def test_the_solution_as_found_is_shown_if_it_fares_otherwise(report, differs):
    cases, stored = g3p.Cases(XS, XS), {"success_simplified": not differs, "as_found": "<first>"}
    _, page, _ = report(stored, train=cases, test=cases, grammar="<e> ::= in0")
    assert ('<pre id="as-found">&lt;first&gt;</pre>' in page) == differs
