import re
import shutil
import subprocess

import pytest

from g3p.report.tables.excerpts import drawn_problems
from g3p.report.tables.suites import suite_latex, suite_tables
from g3p.study.analysis.suites import suites_of
from g3p.study.analysis.table import tabulate
from tests.report.fake_records import crashes, suite_runs

SIZES = {"size": 190, "size_simplified": 14, "seconds": 1.5}
PSB = [f"psb{1 + (n >= 29)}/replace-space_with-newline-{n}" for n in range(54)]
LABELS = [f"informed:rate=0.05,parent_rate=0.01,interval={n + 1}" for n in range(8)]


def latex_files(labels, problems):
    hits = {label: [(k + n) % 11 for n in range(len(problems))] for k, label in enumerate(labels)}
    table = tabulate(suite_runs(hits, 10, problems, **SIZES) + crashes(labels[0], 1, problems[0]))
    return {name: suite_latex(own) for name, own in suite_tables(table, suites_of(table)).items()}


def test_a_row_has_shades_and_marks():
    lines = latex_files(["a", "b"], PSB)["successes"].splitlines()
    assert r" & a & b \\" in lines
    assert r"replace-space\_with-newline-0 & 0$^\dagger$ & \cellcolor[gray]{0.94}1 \\" in lines
    assert (
        r"replace-space\_with-newline-10 & \cellcolor[gray]{0.62}10 & "
        r"0$^{{\downarrow}{\downarrow}{\downarrow}}$ \\"
    ) in lines


@pytest.mark.parametrize(
    ("problems", "rows"),
    [(PSB, [29, 25]), (PSB[20:40], [20]), ([f"newline-{n}" for n in range(60)], [20, 20, 20])],
)
def test_floats_break_between_suites_or_else_evenly(problems, rows):
    text = latex_files(["a"], problems)["successes"]
    assert [page.count("newline-") for page in text.split(r"\begin{table}")[1:]] == rows
    assert len(set(re.findall(r"\\label\{.*\}", text))) == len(rows)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
@pytest.mark.parametrize(("option", "package"), [("onecolumn", ",colortbl"), ("twocolumn", "")])
def test_every_table_fits_its_pages(tmp_path, option, package):
    preamble = rf"\documentclass[{option}]{{article}}\usepackage{{booktabs,graphicx{package}}}"
    body = [*latex_files(LABELS, PSB).values()]
    text = "\n".join([preamble, r"\begin{document}", *body, r"\end{document}"])
    (tmp_path / "paper.tex").write_text(text, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout
    assert not re.search(b"Overfull|too large", done.stdout)


@pytest.mark.parametrize(
    ("hits", "drawn"),
    [
        ({"a": [0, 0, 4, 2, 0, 4, 4, 0, 1], "b": [0, 1, 0, 2, 4, 4, 2, 0, 2]}, "cegi"),
        ({"a": [0, 0, 4, 2, 0, 3, 4, 1, 1]}, "dfhi"),
        ({"a": [0] * 8}, "abcdefgh"),
    ],
)
def test_figures_are_of_the_problems_that_differ_most_or_else_are_half_solved(hits, drawn):
    table = tabulate(suite_runs(hits, 4, "abcdefghi"[: len(hits["a"])]))
    assert "".join(drawn_problems(table).rows) == drawn
