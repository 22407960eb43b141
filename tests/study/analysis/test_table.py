import subprocess
import sys

import pytest

from g3p.study.analysis.formatting import p_text, percent
from g3p.study.analysis.printing import text_table
from g3p.study.analysis.table import tabulate
from tests.report.fake_records import crashes, published, runs
from tests.shared import needs_shared


def words(text):
    return " ".join(text.split())


@needs_shared
def test_the_stars_are_the_papers_but_for_three_cells():
    rows = {(f"{row['system']} {row['problem']}", row["spec"]): row for row in published()}
    records = [
        record
        for (problem, spec), row in rows.items()
        for record in runs(spec, int(row["successes"]), int(row["runs"]), problem)
    ]
    tested = [cell for cell in tabulate(records).cells if cell.p_holm is not None]
    differing = {
        (cell.problem, cell.configuration): cell.stars
        for cell in tested
        if max(cell.stars, 0) != int(rows[cell.problem, cell.configuration]["stars"])
    }
    assert len(tested) == 128
    assert differing == {
        ("push fizz-buzz", f"informed:rate=0.1,parent_rate=0.01,interval={interval}"): 3
        for interval in (1, 10, 100)
    }


def test_the_table_shows_counts_intervals_gains_and_losses():
    records = runs("a", 50, 100) + runs("b", 70, 100) + runs("c", 35, 100)
    records[-1] |= {"solved": True, "success_simplified": True}
    text = text_table(records)
    assert text.splitlines()[:4] == [
        "p    Successes  Rate  95% interval  Simplified  p (Holm)",
        "  a     50/100   50%     40 to 60%      50/100  baseline",
        "  b     70/100   70%     60 to 78%      70/100     0.008  *** better",
        "  c     35/100   35%     26 to 45%      36/100     0.032  worse (p < 0.05)",
    ]
    assert "Baseline: a, the first configuration." in text
    assert "Warning" not in text


def test_each_problem_is_a_family_of_its_own():
    alone = runs("a", 10, 40) + runs("b", 20, 40)
    beside = runs("a", 1, 40, "q") + runs("b", 39, 40, "q")
    cell = tabulate(alone + beside).rows["p"][1]
    assert cell.p_holm == cell.p_value == tabulate(alone).rows["p"][1].p_holm


def test_a_crash_is_shown_and_is_no_failure():
    text = words(text_table(runs("a", 3, 4) + crashes("a", 2) + crashes("b", 6)))
    assert "a 3/4 75% 30 to 95% 3/4 2 baseline b - 6 " in text
    assert "8 of 12 runs crashed" in text


def test_a_crashed_configuration_does_not_change_the_baseline():
    table = tabulate(crashes("informed", 2) + runs("random", 1, 2) + runs("rolling", 1, 2))
    assert table.baselines.of == {"informed": "random", "rolling": "random"}


def test_other_axes_keep_the_papers_pairs_apart():
    records = [
        record
        for size in (10, 20)
        for name in ("informed", "random")
        for record in runs(f"{name} {size}", 1, 2, sampler=name, population=size)
    ]
    assert tabulate(records).baselines.of == {f"informed {n}": f"random {n}" for n in (10, 20)}


def test_an_axis_that_only_the_plan_shows_keeps_them_apart_too():
    plan = {
        f"{name} {limit}": {"sampler": name, "generations": limit}
        for limit in (5, 9)
        for name in ("informed", "random")
    }
    records = [run for label, axes in plan.items() for run in runs(label, 1, 2, **axes)]
    pairs = tabulate(records, configurations=plan).baselines.of
    assert pairs == {f"informed {limit}": f"random {limit}" for limit in (5, 9)}
    assert "the first configuration" in tabulate(records).baselines.rule


def test_the_baseline_is_the_same_before_a_configuration_has_runs():
    plan = {
        f"{sampler} {selector}": {"sampler": sampler, "selector": selector}
        for sampler in ("informed", "random")
        for selector in ("lexicase", "tournament")
    }
    records = runs("informed tournament", 1, 2, sampler="informed", selector="tournament:size=7")
    pairs = tabulate(records, configurations=plan).baselines.of
    assert pairs["informed tournament"] == "random tournament"


def test_without_test_cases_solved_runs_are_counted():
    text = words(text_table(runs("a", 3, 4, success=None)))
    assert "p Solved Rate 95% interval a 3/4" in text
    assert "Without test cases (p)" in text


def test_a_solution_that_fails_a_test_case_is_no_success():
    (cell,) = tabulate(runs("a", 1, 4) + runs("a", 2, 2, success=False)).cells
    assert (cell.successes, cell.generalization) == ((1, 6), (1, 3))


@pytest.mark.parametrize(("count", "warned"), [(1, True), (29, True), (30, False)])
def test_too_few_runs_get_a_warning(count, warned):
    text = text_table(runs("a", 1, 100) + runs("b", 1, count))
    assert (f"Warning: Too few runs to tell: with {count} in" in text) == warned


def test_a_name_cannot_steer_the_terminal():
    text = text_table(runs("a\x1b[2J\nb", 1, 1, "p\r") + runs("c", 1, 1, "p\r"))
    assert r"a\x1b[2J\nb" in text
    assert not {"\x1b", "\r"} & set(text)


def test_a_rate_is_not_rounded_to_none_or_all():
    assert [*map(percent, [0, 0.001, 0.5, 0.999, 1])] == ["0%", "<1%", "50%", ">99%", "100%"]


def test_a_p_value_is_not_rounded_across_a_level():
    shown = [*map(p_text, [0.0004, 0.0098, 0.04999, 0.05, 0.1234])]
    assert shown == ["<0.001", "0.0098", "0.04999", "0.050", "0.123"]


def test_no_runs_make_no_table():
    assert text_table([]) == "No run has ended yet."


def test_the_table_needs_no_extra():
    extras = "{'scipy', 'statsmodels', 'matplotlib', 'jinja2'}"
    code = f"import sys, g3p.study.analysis.printing; sys.exit(len({extras} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
