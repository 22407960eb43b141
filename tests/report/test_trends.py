import numpy as np
import pytest

import g3p
from g3p.report.trends import (
    MAX_SUCCESS_POINTS,
    MeanCurves,
    read_statistics_columns,
    success_curve,
    suite_curve,
)
from g3p.runner.storage.record import RunRecord
from g3p.study.analysis.table import CellResults
from tests.toy_problems import impossible


def columns(executions, values):
    return {"executions": np.array(executions), "diversity": values, "mean_size": values}


def test_the_columns_are_the_runs_statistics(tmp_path):
    g3p.run(**impossible(tmp_path), out=tmp_path / "run")
    rows = [*RunRecord.read(tmp_path / "run").statistics()]
    assert [*zip(*read_statistics_columns(tmp_path / "run").values(), strict=True)] == rows


def test_a_curve_is_the_mean_of_the_runs_still_going_while_half_are():
    trend = MeanCurves(executions=[10, 20, 3000], generations=[1, 2, 3])
    trend.add(columns([10], [1]))
    trend.add(columns([10, 20], [2, 4]))
    trend.add(columns([10, 20, 3000], [3, 8, 100]))
    assert np.array(trend.curve("mean_size")).tolist() == [[5, 15], [2, 6]]


def test_generations_weigh_by_what_they_cost():
    trend = MeanCurves(executions=[40], generations=[1])
    trend.add(columns([30, 40], [1, 5]))
    assert trend.curve("diversity")[1] == pytest.approx([2])


def cell(*runs):
    keys = ("solved", "success", "solved_executions", "executions")
    return CellResults("p", "c", done=[dict(zip(keys, run, strict=True)) for run in runs])


def test_the_success_curve_counts_all_runs_and_stops_with_the_longest():
    runs = (
        (True, True, 30, 30),
        (True, False, 10, 10),
        (True, True, 20, 50),
        (False, False, None, 60),
    )
    spent, rates = success_curve(cell(*runs), horizon=100)
    assert (spent.tolist(), rates.tolist()) == ([0, 20, 30, 60], [0, 0.25, 0.5, 0.5])


def test_the_success_curve_goes_on_where_every_run_solved():
    spent, rates = success_curve(cell(*[(True, True, n, n) for n in range(1, 1001)]), horizon=5000)
    assert (spent[-1], len(spent)) == (5000, MAX_SUCCESS_POINTS + 1)
    assert rates == pytest.approx(np.minimum(spent / 1000, 1))


def test_the_suite_curve_sums_the_problems_rates():
    easy = cell((True, True, 10, 10), (True, True, 30, 30))
    hard = cell((True, False, 5, 5), (True, True, 100, 100))
    spent, solved = suite_curve([easy, hard])
    assert np.interp([9, 10, 30, 99, 100], spent, solved).tolist() == [0, 0.5, 1, 1, 1.5]
