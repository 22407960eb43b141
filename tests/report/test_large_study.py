"""The report of a study of many problems, in a browser."""

import csv
from functools import cache

import pytest

import g3p
from g3p.report import histories, study_page
from g3p.report.figures import canvas
from g3p.report.page import FILES_FOLDER
from g3p.report.study_page import report_study
from g3p.study.analysis.records import StudyDescription
from tests.report.browser import chromium
from tests.report.fake_records import crashes, scored_runs, suite_runs
from tests.toy_problems import easy

SCRIPT = "<script>console.log(1)</script>"
PROBLEMS = [f"psb{1 + (n >= 29)}/replace-space-with-newline-{n}" for n in range(53)] + [SCRIPT]
LABELS = [SCRIPT, *(f"informed:rate=0.05,parent_rate=0.01,interval={n}" for n in range(1, 11))]
RUNS = 2


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture(scope="module")
def real_run(tmp_path_factory):
    """The record of a run whose folder all the fake ones share."""
    folder = tmp_path_factory.mktemp("run")
    g3p.run(**easy(folder), out=folder / "run")
    (record,) = g3p.load_results(folder / "run")
    assert record["solved"]
    own = ("problem", "configuration", "seed", "solved", "success", "success_simplified")
    return {key: value for key, value in record.items() if key not in own} | {"seconds": 0.0645}


@pytest.fixture(scope="module", autouse=True)
def shortcuts():
    """Read the shared folder once, and save only the figure that small studies do not have."""
    render, blank = canvas.render, b'<svg xmlns="http://www.w3.org/2000/svg"/>'
    with pytest.MonkeyPatch.context() as patch:
        for name in ("read_statistics_columns", "read_spans"):
            patch.setattr(histories, name, cache(getattr(histories, name)))
        patch.setattr(histories.RunRecord, "read", cache(histories.RunRecord.read))
        patch.setattr(
            canvas,
            "render",
            lambda name, figure: (
                render(name, figure)
                if name == "suites"
                else canvas.RenderedFigure(name, blank, b"", (1, 1))
            ),
        )
        yield


def write(folder, records, labels):
    plan = StudyDescription(PROBLEMS, {label: {} for label in labels}, {}, len(records), None, "")
    with canvas.styled():
        return report_study(records, plan, None).save(folder)


def fake_study(real_run, count):
    """The first configuration solves the first ten problems always, and the others one in two."""
    hits = {label: [1] * 54 for label in LABELS[:count]} | {SCRIPT: [2] * 10 + [0] * 44}
    return suite_runs(hits, RUNS, PROBLEMS, **real_run), LABELS[:count]


@pytest.fixture(scope="module")
def page(real_run, tmp_path_factory):
    return write(tmp_path_factory.mktemp("report"), *fake_study(real_run, 2))


def table_of(page, name):
    with open(page.parent / FILES_FOLDER / name, newline="", encoding="utf-8") as file:
        return [*csv.DictReader(file)]


def test_the_page_shows_the_summary_the_pairs_and_every_problem(browser, page):
    browser.open(page)
    assert browser.errors() == browser.each("script", "1") == []
    assert "A seed solves 27.0 of the 54" in browser.each("#finding", "e.innerText")[0]
    assert browser.rows("#suites-table")[-3:] == [
        ["All problems (54)"],
        [f"A {SCRIPT}", "10", "10", "10", "10", "10.0", "19%", "19%", "1.81"],
        [f"B {LABELS[1]}", "54", "54", "0", "0", "27.0", "50%", "50%", "1.19"],
    ]
    assert browser.rows("#pairs-table")[-1][1:] == ["44–10*** p < 0.001", "–"]
    rows = browser.rows("#successes-table")
    assert [row[0] for row in rows if len(row) == 1] == [
        "psb1 (29)",
        "psb2 (24)",
        "Other problems (1)",
    ]
    assert (len(rows), rows[1], rows[-1]) == (
        57,
        ["replace-space-with-newline-0", "2", "1"],
        [SCRIPT, "0", "1"],
    )
    assert browser.each("#successes-table td", "e.className")[18:21] == [
        "shade-4",
        "shade-2",
        "shade-0",
    ]


def test_only_four_problems_are_drawn_but_the_files_have_all(browser, page):
    browser.open(page)
    assert len(browser.each("#samples img", "1")) == 4
    assert len(browser.each("#solutions pre", "1")) == 54
    for name in ("summary.csv", "curves.csv", "cases.csv"):
        assert len({row["problem"] for row in table_of(page, name)}) == 54
    links = set(browser.each("a", "e.getAttribute('href')"))
    files = {f"{FILES_FOLDER}/{path.name}" for path in (page.parent / FILES_FOLDER).iterdir()}
    assert links == files | set(browser.each("section", "'#' + e.id"))


def test_the_csv_files_have_the_summary_and_the_pairs(page):
    first = table_of(page, "suites.csv")[0]
    assert first == {
        **{"suite": "psb1", "configuration": SCRIPT, "program": "found", "problems": "29"},
        **{f"solved_{least}": "10" for least in ("once", 25, 75, 100)},
        **{"per_seed": "10.0", "runs": "58", "successes": "20", "rate": str(20 / 58)},
        **{"mean_rank": str(48 / 29), "p_friedman": ""},
    }
    last = table_of(page, "pairs.csv")[-1]
    keys = ("suite", "other", "wins", "ties", "losses", "stars")
    assert [last[key] for key in keys] == ["All problems", SCRIPT, "44", "0", "10", "3"]


@pytest.mark.parametrize("count", [1, 8, 11])
def test_the_tables_fit_and_their_headers_stay_in_view(
    browser, real_run, tmp_path, monkeypatch, count
):
    for name in ("_draw_heatmaps", "_draw_results", "_draw_suites", "_draw_curves"):
        monkeypatch.setattr(study_page, name, lambda *_: {})
    page = write(tmp_path, *fake_study(real_run, count))
    for width in (1280, 800, 360):
        browser.open(page, width)
        browser.each("details", "e.open = true")
        assert browser.value("document.documentElement.scrollWidth") <= width
        clipped = browser.each(".suite td", "e.scrollWidth > e.clientWidth && e.textContent")
        assert set(clipped) == {False}
        assert max(browser.each(".suite thead", "e.offsetHeight")) < 150
        browser.each("#successes-table tbody:nth-of-type(2) tr:nth-child(9)", "e.scrollIntoView()")
        if count > 8:
            browser.each("#successes > .crowded", "e.scrollIntoView({block: 'end'})")
        top = "(r => document.elementFromPoint(r.x + 9, r.y + 3) == e)(e.getBoundingClientRect())"
        assert browser.each("#successes-table thead th:nth-child(2)", top) == [True]


def test_fitted_formulas_are_reported_by_their_errors_alone(
    browser, real_run, tmp_path, monkeypatch
):
    for name in ("_draw_heatmaps", "_draw_results", "_draw_curves"):
        monkeypatch.setattr(study_page, name, lambda *_: {})
    errors = {SCRIPT: [4.0, 5.0, 6.0, None], LABELS[1]: [0.00001234, 1.0, 2.0, 3.0]}
    records = [
        real_run | run
        for problem in PROBLEMS[-2:]
        for label, own in errors.items()
        for run in scored_runs(label, own, problem, fit="regression")
    ]
    page = write(tmp_path, records, [*errors])
    browser.open(page, 360)
    assert browser.errors() == browser.each("script, #successes, #summary", "1") == []
    assert browser.value("document.documentElement.scrollWidth") <= 360
    assert set(browser.each("#errors td", "e.scrollWidth > e.clientWidth")) == {False}
    assert browser.rows("#errors-table")[-3:-1] == [
        [f"{SCRIPT}: test RMSE"],
        [f"A {SCRIPT}", "4", "1", "5.5", "4.75", "failed", "0.695", "9", "–", "baseline"],
    ]
    assert [row[-1] for row in browser.rows("#error-ranks-table")[1:]] == ["2.00", "1.00"]
    row = table_of(page, "errors.csv")[1]
    assert (row["median"], row["a"], float(row["p"])) == ("1.5", "1.0", pytest.approx(2 / 70))
    latex = (page.parent / FILES_FOLDER / "errors.tex").read_text("utf-8")
    assert "R$^2$" in latex and "1.5$^{{*}{*}}$" in latex and "<script>" not in latex
    links = set(browser.each("a", "e.getAttribute('href')"))
    files = {f"{FILES_FOLDER}/{path.name}" for path in (page.parent / FILES_FOLDER).iterdir()}
    assert links == files | set(browser.each("section", "'#' + e.id"))


@pytest.mark.parametrize("records", [[], crashes("a", 1, PROBLEMS[0])])
def test_a_study_with_no_finished_run_still_gets_a_page(tmp_path, records):
    assert "1 configuration on 54 problems" in write(tmp_path, records, ["a"]).read_text("utf-8")


def test_a_study_with_one_finished_run_gets_its_summary(real_run, tmp_path, no_figures):
    records, labels = fake_study(real_run, 3)
    text = write(tmp_path, records[:1], labels).read_text("utf-8")
    assert "A seed solves 1.0 of the 54 problems" in text
    assert "Head to head" not in text
