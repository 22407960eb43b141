"""The statistics of errors, against SciPy's, and when a study shows them."""

import json
import math

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from g3p.study.analysis.errors import tabulate_errors
from g3p.study.analysis.printing import text_table
from g3p.study.analysis.statistics import mann_whitney_test, quantiles
from g3p.study.analysis.table import tabulate
from tests.report.fake_records import crashes, runs, scored_runs

OWN = {"p": {"distance"}}
NEW_KEYS = ("test_error", "test_passed", "test_scores", "train_scores", "train_accuracy")


def errors_of(records, objectives=OWN):
    return tabulate_errors(tabulate(records), objectives)


@pytest.mark.parametrize("sizes", [(1, 1), (2, 5), (8, 8), (8, 60), (9, 9), (30, 100)])
@pytest.mark.parametrize("decimals", [0, 9])
def test_the_u_test_and_its_effect_are_scipys(sizes, decimals):
    rng = np.random.default_rng(sizes)
    for shift in (0, 0.5, -1, 9):
        first, second = (rng.normal(shift * n, size=sizes[n]).round(decimals) for n in (0, 1))
        wins = np.sign(first[:, None] - second).mean() / 2 + 0.5
        expected = wins, stats.mannwhitneyu(first, second).pvalue
        assert mann_whitney_test(first.tolist(), second.tolist()) == pytest.approx(expected, 1e-9)


def test_samples_that_are_all_equal_show_nothing():
    assert mann_whitney_test([math.inf] * 3, [math.inf] * 4) == (0.5, 1.0)


def test_quantiles_are_numpys_and_reach_infinity():
    values, shares = np.random.default_rng(1).random(10).tolist(), [0, 0.05, 0.25, 0.5, 1]
    assert quantiles(values, shares) == pytest.approx(np.quantile(values, shares))
    assert quantiles([math.inf, 1, 2, 3, math.inf], [0.5, 0.6, 0.9]) == [3, math.inf, math.inf]


def test_each_cell_and_the_ranks_are_what_scipy_gives():
    rng = np.random.default_rng(2)
    errors = rng.gamma(9, size=(4, 3, 12)) * np.array([1, 0.6, 1.2])[:, None] / 9
    records = [
        run
        for problem, row in zip("pqrs", errors.tolist(), strict=True)
        for label, own in zip("abc", row, strict=True)
        for run in scored_runs(label, own, problem, fit="regression")
    ]
    table = errors_of(records, {})
    for cells, (base, *others) in zip(table.rows.values(), errors, strict=True):
        p_values = [stats.mannwhitneyu(base, own).pvalue for own in others]
        assert [c.p_holm for c in cells[1:]] == pytest.approx(
            multipletests(p_values, method="holm")[1]
        )
        assert cells[0].quartiles == pytest.approx(np.percentile(base, [25, 50, 75]))
        assert cells[0].r2 == pytest.approx(np.median(1 - base**2 / 100))
        assert cells[1].effect > 0.5 and cells[1].stars > 0 >= cells[2].stars
    medians = np.median(errors, axis=2)
    ranks, p_value = table.ranking
    assert [*ranks.values()] == pytest.approx(stats.rankdata(medians, axis=1).mean(axis=0))
    assert p_value == pytest.approx(stats.friedmanchisquare(*medians.T).pvalue)
    assert f"equal ranks: p = {p_value:.3f}." in text_table(records)


def test_the_text_has_errors_in_place_of_successes_and_a_failed_program_ranks_worst():
    records = scored_runs("a", [1.0, 2.0, 3.0, 4.0, 5.0], fit="regression")
    records += scored_runs("b", [6.0, 7.0, 8.0, None, None], fit="regression") + crashes("c", 1)
    text = text_table(records)
    assert text.splitlines()[2:6] == [
        "p: test RMSE  Runs   Failed  Median    Q1      Q3    R²  Size  Effect  p (Holm)",
        "  a              5        -       3     2       4  0.91     9       -  baseline",
        "  b              5        2       8↓↓   7  failed  0.36     9    0.00     0.012",
        "  c              0!       -       -     -       -     -     -       -         -",
    ]
    assert "Successes" not in text and "Too few" not in text and "1 of 11 runs crashed" in text
    rows = json.loads(json.dumps(errors_of(records).records(), allow_nan=False))
    assert [rows[1][key] for key in ("median", "q3", "failed", "stars")] == [8, None, 2, -2]
    assert "Too few runs to compare errors" in text_table(records[2:8])


@pytest.mark.parametrize(
    ("solved", "changes", "objectives", "expected"),
    [
        (0, {}, {}, ["Successes"]),
        (0, {}, OWN, ["Successes", "Median"]),
        (2, {}, OWN, ["Successes"]),
        (0, {}, {"p": {"squared"}}, ["Median"]),
        (0, {"fit": "classification"}, {}, ["Median"]),
        (4, {"fit": "regression"}, OWN, ["Successes", "Median"]),
    ],
)
def test_errors_stand_beside_successes_or_in_their_place(solved, changes, objectives, expected):
    pairs = zip(scored_runs("a", [1.0] * 4, **changes), runs("a", solved, 4), strict=True)
    text = text_table([errors | counts for errors, counts in pairs], objectives=objectives)
    assert [word for word in ("Successes", "Median") if word in text] == expected


LABELS = {"test_scores": {"accuracy": 0.75}, "test_accuracy": 0.75}
NO_PASSES = {"test_scores": {"accuracy": 0.0}}


@pytest.mark.parametrize(
    ("changes", "objectives", "key", "value"),
    [
        ({}, {"distance", "own.py"}, "test_rmse", 3),
        (LABELS, {"distance"}, "test_error_rate", 0.25),
        ({"test_accuracy": 0.75}, {"hinge"}, "test_error_rate", 0.25),
        ({"test_accuracy": 0.75, "fit": "classification"}, {"distance"}, "test_error_rate", 0.25),
        (NO_PASSES, {"own.py"}, "test_error", 600),
        (NO_PASSES, {"own.py", "distance"}, "test_error_rate", 1),
        ({"test_error": None, "test_scores": None}, {"distance"}, "train_rmse", 1.5),
        (dict.fromkeys(NEW_KEYS), {"distance"}, "train_error", 300),
        (dict.fromkeys(NEW_KEYS) | {"train_passed": 50}, {"a", "b"}, "train_error_rate", 0.75),
    ],
)
def test_the_measure_is_one_that_every_run_has(changes, objectives, key, value):
    records = scored_runs("a", [3.0], **changes) + scored_runs("b", [4.0])
    cell = errors_of(records, {"p": objectives}).cells[0]
    assert (cell.measure.key, cell.values) == (key, [value])
    text = text_table(records, objectives={"p": objectives})
    assert ("Training figures stand in" in " ".join(text.split())) == key.startswith("train")
