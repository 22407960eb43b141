"""The data of a study's curves: mean statistics and success rates, against executions."""

from collections.abc import Sequence
from pathlib import Path
from statistics import median_high

import numpy as np

from g3p._core.stored_files import reading
from g3p.evolution.statistics import Statistics
from g3p.report.case_usage import Floats, complete_lines
from g3p.runner.storage.history import STATISTICS
from g3p.study.analysis.table import CellResults

MAX_MEAN_POINTS = 30
MAX_SUCCESS_POINTS = 100
MEASURES = ("diversity", "mean_size")


def read_statistics_columns(folder: Path) -> dict[str, Floats]:
    """Return each column of a run's statistics, parsed in bulk, or {} if it has no rows."""
    with reading(folder / STATISTICS):
        lines = complete_lines(folder / STATISTICS).splitlines()
        if len(lines) < 2:
            return {}
        if tuple(lines[0].split(",")) != Statistics._fields:
            raise ValueError("its header is wrong")
        rows = np.loadtxt(lines[1:], delimiter=",", ndmin=2)
        return dict(zip(Statistics._fields, rows.T, strict=True))


class MeanCurves:
    """Means over runs against executions, which compare fairly where generations do not.

    The curves end with the median run. Runs end when they solve, so the last few are biased.
    """

    def __init__(self, executions: Sequence[int], generations: Sequence[int]) -> None:
        points = min(MAX_MEAN_POINTS, median_high(generations))
        self.edges = np.linspace(0, median_high(executions), points + 1)
        self._active = np.zeros(len(self.edges) - 1)  # A run that ends in a bin counts in part.
        self._sums = {measure: np.zeros_like(self._active) for measure in MEASURES}

    def add(self, columns: dict[str, Floats]) -> None:
        """Add one run. Each generation's value is weighted by the executions that it spent."""
        spent, width = np.append(0, columns["executions"]), self.edges[1]
        self._active += np.diff(np.minimum(self.edges, spent[-1])) / width
        for measure, sums in self._sums.items():
            area = np.append(0, np.cumsum(columns[measure] * np.diff(spent)))
            sums += np.diff(np.interp(self.edges, spent, area)) / width

    def curve(self, measure: str) -> tuple[Floats, Floats]:
        """Return the middle of each bin, in executions, and the measure's mean there."""
        shown = self._active > 0
        middles = (self.edges[:-1] + self.edges[1:]) / 2
        return middles[shown], self._sums[measure][shown] / self._active[shown]


def success_curve(cell: CellResults, horizon: int) -> tuple[Floats, Floats]:
    """Return the corners of the step curve of the success rate against executions.

    It stops where the longest run did, as nothing is known beyond. If every run solved, the rate
    is final, and the curve extends to `horizon`.
    """
    times = np.sort([run["solved_executions"] for run in cell.done if run[cell.measure]])
    corners = np.unique(np.append(0, times))
    corners = corners[
        np.linspace(0, len(corners) - 1, min(MAX_SUCCESS_POINTS, len(corners))).astype(int)
    ]
    all_solved = all(run["solved"] for run in cell.done)
    spent = np.append(corners, horizon if all_solved else max(r["executions"] for r in cell.done))
    return spent, np.searchsorted(times, spent, side="right") / len(cell.done)


def suite_curve(cells: Sequence[CellResults]) -> tuple[Floats, Floats]:
    """Return the mean number of problems that a seed had solved, against executions on each.

    `cells` are one configuration's, and all have runs. The curve stops where the longest run did.
    """
    longest = max(run["executions"] for cell in cells for run in cell.done)
    spent = np.linspace(0, longest, MAX_SUCCESS_POINTS + 1)
    solved = np.zeros_like(spent)
    for cell in cells:
        times = np.sort([run["solved_executions"] for run in cell.done if run[cell.measure]])
        solved += np.searchsorted(times, spent, side="right") / len(cell.done)
    return spent, solved
