"""The command on real studies, and its page in a browser."""

import csv
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from statsmodels.stats.proportion import proportion_confint, proportions_ztest

import g3p
from g3p.cli import main
from g3p.report.figures import canvas
from g3p.report.page import FILES_FOLDER, PAGE
from g3p.report.study_page import report_study
from g3p.study.analysis.records import describe
from tests.report.browser import chromium
from tests.toy_problems import easy, impossible, task

SCRIPT = "<script>console.log(1)</script>"
PROBLEM = f"../{SCRIPT} 5% $x^$"
FORMULA = "=cmd()|a_b & \\oops{#~語"
CRASHING = "_crashes $\\frac$"
RUNS = 6
PLUGIN = f"""
import g3p

@g3p.selector("broken")
class Broken:
    def select(self, errors, count, rng):
        raise RuntimeError({SCRIPT!r})
"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two problems, one without test cases, in two shards. One configuration always crashes."""
    folder = tmp_path_factory.mktemp("study")
    plain, hostile = impossible(folder / "plain"), easy(folder / "hostile")
    line = f'<s> ::= \'res0 = "{SCRIPT}".count("x" + str(in0)) + \' <e>'
    grammar = Path(hostile["grammar"])
    grammar.write_text(grammar.read_text().replace("<s> ::= res0 = <e>", line))
    (folder / "broken.py").write_text(PLUGIN)
    tables = [
        ("", {"runs": RUNS, "generations": 12, "max_init_depth": 5, "plugins": ["broken.py"]}),
        ("[[problem]]", {"name": PROBLEM, **{k: hostile[k] for k in ("grammar", "train", "test")}}),
        ("[[problem]]", {"name": "untested", **{k: plain[k] for k in ("grammar", "train")}}),
        ("[[configuration]]", {"name": "tiny", "population": 2}),
        ("[[configuration]]", {"name": FORMULA, "population": 80}),
        ("[[configuration]]", {"name": CRASHING, "population": 2, "selector": "broken"}),
    ]
    lines = (
        "\n".join([head, *(f"{key} = {json.dumps(value)}" for key, value in table.items())])
        for head, table in tables
    )
    (folder / "study.toml").write_text("\n".join(lines))
    for shard in "12":
        words = [folder / "study.toml", "--out", folder / shard, "--shard", f"{shard}/2"]
        assert main(["compare", *map(str, words), "--jobs", "1"]) == 0
    assert main(["report", str(folder / "1"), str(folder / "2")]) == 0
    return folder


def report(*words):
    return main(["report", *map(str, words)])


def page_of(folder):
    return " ".join((folder / PAGE).read_text("utf-8").split())


def table_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def successes(study, population):
    """Counted from the runs' own files."""
    runs = [
        json.loads(path.read_text())
        for path in study.glob("[12]/runs/*/*/*/result.json")
        if json.loads(path.with_name("run.json").read_text())["settings"]["population"]
        == population
    ]
    return sum(run["success"] is True for run in runs)


def test_the_browser_notices_requests_and_console_errors(browser, tmp_path):
    (tmp_path / "bad.html").write_text('<img src="absent.png"><script>oops()</script>')
    browser.open(tmp_path / "bad.html")
    assert (tmp_path / "absent.png").as_uri() in browser.errors()
    assert "oops is not defined" in str(browser.errors())


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_loads_alone_without_errors_and_fits(browser, study, tmp_path, width):
    browser.open(Path(shutil.copy(study / "1" / PAGE, tmp_path)), width)
    browser.each("details", "e.open = true")
    assert browser.each("img", "e.naturalWidth > 0 && e.alt != ''") == [True] * 9
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.errors() == []


def test_the_page_shows_the_numbers_of_both_shards(browser, study):
    few, many = successes(study, 2), successes(study, 80)
    assert few < many
    browser.open(study / "1" / PAGE)
    tiny, large, crashed = browser.rows("#successes-table")
    low, high = proportion_confint(many, RUNS, method="wilson")
    p_value = proportions_ztest([few, many], [RUNS, RUNS])[1]
    stars = "*" * sum(p_value < level for level in (0.1, 0.05, 0.01))
    assert tiny[0] == "tiny baseline"
    assert tiny[1].startswith(f"{few}/{RUNS} ")
    assert large[1] == f"{many}/{RUNS} {stars} {100 * low:.0f}–{100 * high:.0f}%"
    assert large[2] == f"0/{RUNS} 0–39%"
    assert crashed[2] == f"– {RUNS} crashed"
    assert browser.rows("#generalization-table")[1][1:] == [f"100% {many} of {many}", "–"]
    text = browser.value("document.body.innerText")
    for words in ("Too few runs", "Without test cases (untested)", "tiny, the first configuration"):
        assert words in text
    assert "unfinished" not in text


def test_names_programs_and_errors_stay_text_on_the_page(browser, study):
    browser.open(study / "1" / PAGE)
    assert browser.each("script", "1") == []
    assert browser.each("#successes-table thead th", "e.textContent")[1:] == [
        PROBLEM,
        "untested (solved)",
    ]
    assert [row[0] for row in browser.rows("#times-table")][1:] == [FORMULA, CRASHING]
    assert SCRIPT in browser.each("#solutions pre", "e.textContent")[0]
    assert SCRIPT in browser.each("#crashes pre", "e.textContent")[0]


def test_the_links_lead_to_all_the_files_and_those_have_plain_names(browser, study):
    browser.open(study / "1" / PAGE)
    links = set(browser.each("a", "e.getAttribute('href')"))
    names = {path.name for path in (study / "1" / FILES_FOLDER).iterdir()}
    sections = set(browser.each("section", "'#' + e.id"))
    assert links == sections | {f"{FILES_FOLDER}/{name}" for name in names}
    assert all(re.fullmatch(r"[a-z0-9-]+\.(csv|tex|pdf|svg)", name) for name in names)


def test_the_csv_files_hold_the_numbers_and_no_formula(study):
    files = study / "1" / FILES_FOLDER
    assert len(table_of(files / "runs.csv")) == 6 * RUNS
    row = table_of(files / "summary.csv")[1]
    counts = [successes(study, 2), successes(study, 80)]
    assert (row["configuration"], row["baseline"]) == (f"'{FORMULA}", "tiny")
    assert int(row["successes"]) == counts[1]
    assert float(row["p"]) == pytest.approx(proportions_ztest(counts, [RUNS, RUNS])[1])
    for path in files.glob("*.csv"):
        assert not any(cell.startswith("=") for row in table_of(path) for cell in row.values())


def test_figures_are_vectors_but_for_the_heatmaps_cells(study):
    for path in (study / "1" / FILES_FOLDER).glob("*.svg"):
        assert ("<image" in path.read_text("utf-8")) == path.name.startswith("samples-")
        assert b"/Type3" not in path.with_suffix(".pdf").read_bytes()


def test_names_stay_text_in_the_latex_tables(study):
    text = (study / "1" / FILES_FOLDER / "successes.tex").read_text("utf-8")
    assert r"../\textless{}script\textgreater{}" in text
    assert r"=cmd()\textbar{}a\_b \& \textbackslash{}oops\{\#" in text
    assert f" & {successes(study, 80)}/{RUNS}$^{{{{*}}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
def test_the_latex_tables_and_the_figures_compile(study, tmp_path):
    files = shutil.copytree(study / "1" / FILES_FOLDER, tmp_path / "files")
    body = [rf"\input{{{path.name}}}" for path in files.glob("*.tex")]
    body += [rf"\includegraphics{{{path.name}}}\par" for path in files.glob("*.pdf")]
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (files / "paper.tex").write_text("\n".join([preamble, *body, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=files, capture_output=True)
    assert done.returncode == 0, done.stdout


def test_one_shard_is_an_unfinished_study(study, tmp_path, no_figures):
    assert report(study / "2", "--out", tmp_path / "new" / "here", "--baseline", FORMULA) == 0
    page = page_of(tmp_path / "new" / "here")
    assert f"unfinished: {3 * RUNS} of {6 * RUNS} runs have ended" in page
    assert (
        table_of(tmp_path / "new" / "here" / FILES_FOLDER / "summary.csv")[0]["baseline"][1:]
        == FORMULA
    )
    assert not (study / "2" / PAGE).exists()


def test_a_study_with_no_ended_run_still_gets_a_page(study, tmp_path):
    shutil.copy(study / "1" / "study.json", tmp_path)
    assert report(tmp_path) == 0
    assert f"unfinished: 0 of {6 * RUNS}" in page_of(tmp_path)


@pytest.mark.parametrize(("name", "text"), [("samples.txt", "x\n"), ("statistics.csv", "")])
def test_a_damaged_history_costs_only_its_curves(study, tmp_path, no_figures, capsys, name, text):
    shard = shutil.copytree(study / "2", tmp_path / "shard")
    next(shard.glob("runs/*/*/*/result.json")).with_name(name).write_text(text)
    assert report(study / "1", shard, "--out", tmp_path) == 0
    assert "g3p: warning: " in capsys.readouterr().err
    assert "The curves and heatmaps lack 1 of the runs" in page_of(tmp_path)
    assert table_of(tmp_path / FILES_FOLDER / "summary.csv") == table_of(
        study / "1" / FILES_FOLDER / "summary.csv"
    )


def test_runs_whose_seeds_drew_their_cases_list_no_case(tmp_path, no_figures):
    settings = {**impossible(tmp_path), "test": None, "holdout": 0.3}
    for seed in (1, 2):
        g3p.run(**{**settings, "seed": seed}, out=tmp_path / str(seed))
    assert report(tmp_path / "1", tmp_path / "2") == 0
    assert "The runs had different training cases" in page_of(tmp_path / "1")
    assert "</b> case " not in page_of(tmp_path / "1")


def test_a_single_run_shows_its_program_and_the_command_that_repeats_it(browser, tmp_path, capsys):
    settings = easy(tmp_path / "a b", sampler="random:rate=0.2", keep_going=True, generations=15)
    result = g3p.run(**settings, out=tmp_path / "run")
    assert report(tmp_path / "run") == 0
    assert capsys.readouterr().out == f"{tmp_path / 'run' / PAGE}\n"
    browser.open(tmp_path / "run" / PAGE, 360)
    assert browser.each("#program pre", "e.textContent") == [result.program]
    assert f"generation {result.solved_generation}," in browser.each("#finding", "e.innerText")[0]
    assert browser.each("img", "e.naturalWidth > 0") == [True] * 3
    assert browser.errors() == []
    (command,) = browser.each("#command", "e.textContent")
    assert main([*shlex.split(command)[1:], "--out", str(tmp_path / "again")]) == 0
    assert g3p.resume(tmp_path / "again") == result == g3p.resume(tmp_path / "run")


def test_a_grammar_stored_as_written_is_shown_as_generated(tmp_path, no_figures):
    g3p.run("gcd", builtin_grammar="written", population=10, generations=1, out=tmp_path / "run")
    assert report(tmp_path / "run") == 0
    assert "<dt>builtin_grammar</dt><dd>generated</dd>" in page_of(tmp_path / "run")
    assert "--builtin-grammar=generated" in page_of(tmp_path / "run")


@pytest.mark.parametrize("generations", [0, 1])
def test_an_unfinished_run_shows_what_it_has(tmp_path, no_figures, generations):
    run = tmp_path / "run"
    g3p.run(**task(tmp_path, lambda x: -1, generations=1, errors="distance"), out=run)
    for name in ["result.json", *([] if generations else ["statistics.csv", "samples.txt"])]:
        (run / name).unlink()
    assert report(run) == 0
    assert f"unfinished: it has saved {generations} generation" in page_of(run)
    assert page_of(run).count("<img") == 2 * generations


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["absent"], "absent: there is no such folder"),
        (["plain"], "holds no study and no run"),
        (["1", "--baseline", "tinny"], "Did you mean tiny?"),
        (["1", "--out", ""], "--out needs a path"),
        (["1", "--out", "study.toml"], "study.toml: cannot be written"),
    ],
)
def test_bad_input_gets_a_message(study, monkeypatch, capsys, no_figures, words, message):
    monkeypatch.chdir(study)
    assert report(*words) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("module", ["matplotlib", "jinja2"])
def test_a_missing_extra_says_how_to_get_it(tmp_path, monkeypatch, capsys, module):
    monkeypatch.setitem(sys.modules, module, None)
    assert report(tmp_path) == 2
    assert "pip install jinja2 matplotlib" in capsys.readouterr().err


def test_the_page_does_not_grow_with_the_runs(study, no_figures):
    records, plan = g3p.load_results(study / "1", study / "2"), describe(study / "1")

    def elements(copies):
        unlike = [
            {**run, "program": f"{run['program']}#{n}", "error": f"{n} {run['seed']}"}
            for n in range(copies)
            for run in records
        ]
        with canvas.styled():
            return report_study(unlike, plan, None).page.count("<")

    assert elements(10) == elements(5)
