import pytest
from scipy.stats import friedmanchisquare

from g3p.study.analysis.printing import text_table
from g3p.study.analysis.statistics import Proportion
from g3p.study.analysis.suite_tables import shade, successes_table, summary_table
from g3p.study.analysis.suites import ALL_PROBLEMS, OTHER_PROBLEMS, Summary, suites_of
from g3p.study.analysis.table import tabulate
from tests.report.fake_records import crashes, runs, suite_runs

# Successes in four runs, on five problems of each of two suites.
HITS = {
    "a": [0, 0, 0, 1, 2, 0, 0, 1, 3, 4],
    "b": [1, 2, 3, 3, 4, 0, 4, 4, 4, 4],
    "c": [0, 1, 0, 0, 2, 0, 0, 1, 3, 4],
}
PROBLEMS = [f"{suite}/p{n}" for suite in ("one", "two") for n in range(5)]


def study():
    return suite_runs(HITS, 4, PROBLEMS)


def lines_of(records):
    return [" ".join(line.split()) for line in text_table(records).splitlines()]


@pytest.mark.parametrize(
    ("problems", "sizes"),
    [
        (PROBLEMS[:8], {}),
        (PROBLEMS[:9], {"one": 5, "two": 4, ALL_PROBLEMS: 9}),
        ([f"one/{n}" for n in range(9)], {"one": 9}),
        ([*"abcdefghi"], {ALL_PROBLEMS: 9}),
        (["../x", "gcd", *PROBLEMS], {"one": 5, "two": 5, OTHER_PROBLEMS: 2, ALL_PROBLEMS: 12}),
    ],
)
def test_more_than_eight_problems_are_grouped_by_their_prefix(problems, sizes):
    suites = suites_of(tabulate([run for name in problems for run in runs("a", 1, 1, name)]))
    assert [(suite.name, len(suite.rows)) for suite in suites] == [*sizes.items()]


def test_a_summary_counts_problems_at_each_threshold():
    one, two, whole = suites_of(tabulate(study()))
    assert one.summary("b") == Summary(5, 5, (5, 3, 1), 3.25, Proportion(13, 20))
    assert two.summary("a") == Summary(5, 3, (3, 2, 1), 2, Proportion(8, 20))
    assert whole.summary("a") == Summary(10, 5, (5, 2, 1), 2.75, Proportion(11, 40))
    assert whole.leaders == ["b"]


def test_thresholds_and_shades_agree_and_do_not_round():
    counts = [Proportion(hits, 1000) for hits in (0, 1, 249, 250, 749, 750, 999, 1000)]
    assert [*map(shade, counts)] == [0, 1, 1, 2, 2, 3, 3, 4]
    assert Summary.of(counts)[1:3] == (7, (5, 3, 1))


def test_simplified_programs_are_counted_apart():
    records = study()
    records[0] |= {"solved": True, "success_simplified": True}
    table = tabulate(records)
    suites = suites_of(table)
    assert [suites[0].summary("a", simplified).once for simplified in (False, True)] == [2, 3]
    found, simplified = (successes_table(table, suites, each) for each in (False, True))
    assert (found.entries[0].value, simplified.entries[0].value) == ("0", "1")
    assert "as found" in found.caption
    assert "once simplified" in simplified.caption
    assert "one (5) Once 25% 75% 100% Per seed Runs Simplified Mean rank" in lines_of(records)
    assert "a 2 2 0 0 0.8 15% 20% 2.50" in lines_of(records)


def test_ranks_are_by_rate_with_the_best_first():
    ranks, p_value = suites_of(tabulate(study()))[-1].ranking
    assert ranks == pytest.approx({"a": 2.4, "b": 1.2, "c": 2.4})
    assert p_value == pytest.approx(friedmanchisquare(*HITS.values()).pvalue)


def test_every_pair_is_compared_in_one_family():
    pairs = suites_of(tabulate(study()))[-1].comparisons
    assert pairs["b", "a"] == (8, 2, 0, 2 / 2**8, 3 * 2 / 2**8, 2)
    assert pairs["a", "b"] == (0, 2, 8, 2 / 2**8, 3 * 2 / 2**8, -2)
    assert pairs["a", "c"] == (1, 8, 1, 1, 1, 0)


def test_a_cell_without_runs_is_no_failure():
    records = [run for run in study() if (run["problem"], run["configuration"]) != ("one/p0", "a")]
    records += crashes("a", 4, "one/p0") + crashes("broken", 1, "one/p1")
    suites = suites_of(tabulate(records))
    assert suites[0].summary("a").problems == 4
    assert suites[0].comparisons["b", "a"][:3] == (4, 0, 0)
    assert suites[0].ranking.mean_ranks == {"a": 2.5, "b": 1, "c": 2.5}
    assert summary_table(suites).columns[0].text == "Problems"
    assert "p0 -! 1 0 -" in lines_of(records)


def test_the_terminal_has_a_line_for_each_problem():
    lines = lines_of(study() + runs("c", 1, 1, "two/p0"))
    assert lines[0] == "Successes of programs as found, out of 4 runs, or of as many as shown."
    assert lines[2:5] == ["one (5) a b c", "p0 0 1 0", "p1 0 2 1"]
    assert lines[9:12] == ["two (5) a b c", "p0 0 0 1/5", "p1 0 4*** 0"]
    assert "b 8–0** - 8–1**" in lines


@pytest.mark.parametrize("count", [1, 2, 8])
def test_long_labels_become_letters_so_that_the_table_fits(count):
    labels = [
        f"informed:rate=0.05,parent_rate=0.01,interval={n + 1} lexicase" for n in range(count)
    ]
    problems = [f"psb{n % 2}/replace-space-with-newline{n}" for n in range(54)]
    hits = {label: [100 * (n % 2)] * 54 for n, label in enumerate(labels)}
    lines = text_table(suite_runs(hits, 100, problems, sampler="all")).splitlines()
    assert max(map(len, lines)) <= 100
    assert f"A: {labels[0]}" in lines
    assert any(line.startswith("Head to head") for line in lines) == (count > 1)


def test_without_test_cases_the_tables_say_that_they_count_solutions():
    text = " ".join(lines_of(suite_runs(HITS, 4, PROBLEMS, success=None)))
    assert "Solutions of the training cases, by suite." in text
    assert "Without test cases, the count" in text
    assert "Simplified" not in text


def test_a_study_whose_runs_all_crashed_has_no_summary():
    text = text_table([run for problem in PROBLEMS for run in crashes("a", 1, problem)])
    assert "10 of 10 runs crashed" in text
    assert "Per seed" not in text
    assert "0 runs." not in text


def test_a_name_cannot_steer_the_terminal():
    text = text_table(suite_runs({"\x1b[2J" * 30: [1] * 10}, 1, [f"{p}\r" for p in PROBLEMS]))
    assert not {"\x1b", "\r"} & set(text)
