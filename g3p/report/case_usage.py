"""How often each training case was sampled, over the generations of one configuration's runs."""

from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Indices
from g3p._core.stored_files import reading
from g3p.runner.storage.history import SAMPLES

Floats: TypeAlias = NDArray[np.float64]

# A heatmap's greatest size. Past it, neighboring generations or cases share a pixel.
MAX_HEATMAP_COLUMNS = 60
MAX_HEATMAP_ROWS = 250
_END_OF_LINE = np.iinfo(np.int32).max


class SampleSpans(NamedTuple):
    """Generation `generations[i]` sampled the cases from `starts[i]` to just before `stops[i]`."""

    generations: Indices
    starts: Indices
    stops: Indices


def complete_lines(path: Path) -> str:
    """Return the file's text up to its last newline, as a running run may be mid-line."""
    return "".join(path.read_text("ascii").rpartition("\n")[:2]) if path.exists() else ""


def read_spans(folder: Path, case_count: int) -> SampleSpans:
    """Parse a run's samples in bulk: a study like the paper's has fifty million lines of them."""
    with reading(folder / SAMPLES):
        # The end of a range becomes a negative number, so `7-9` reads as 7, -9.
        text = (
            complete_lines(folder / SAMPLES).replace("-", " -").replace("\n", f" {_END_OF_LINE} ")
        )
        numbers = np.array(text.split(), np.int64)
        firsts = np.flatnonzero((numbers >= 0) & (numbers != _END_OF_LINE))
        starts, following = numbers[firsts], numbers[firsts + 1]
        stops = np.where(following < 0, -following, starts) + 1
        if (stops > case_count).any() or (stops <= starts).any():
            raise ValueError("it names a case that the run does not have")
        return SampleSpans(np.cumsum(numbers == _END_OF_LINE)[firsts], starts, stops)


def bin_edges(count: int, max_bins: int) -> Indices:
    """Return the edges of at most `max_bins` bins over `range(count)`, equal but for the last."""
    return np.append(np.arange(0, count, -(-count // max_bins)), count)


class CaseUsage:
    """How often each case was sampled, summed over runs in memory that does not grow with them.

    A heatmap's row is a bin of cases and its column a bin of generations. `row_edges` and
    `column_edges` start at 0, so their second item is the width of a bin.
    """

    def __init__(self, case_count: int, generations: int) -> None:
        self.case_count, self.generations, self.runs = case_count, generations, 0
        self.row_edges, self.column_edges = (
            bin_edges(case_count, MAX_HEATMAP_ROWS),
            bin_edges(generations, MAX_HEATMAP_COLUMNS),
        )
        self._hits = np.zeros((len(self.row_edges) - 1, len(self.column_edges) - 1))
        self._run_generations = np.zeros(
            len(self.column_edges) - 1
        )  # Generations that runs spent in a column.
        self._shares = np.zeros(case_count)

    def add(self, spans: SampleSpans) -> None:
        """Add the samples of one run."""
        spans = SampleSpans(*(part[spans.generations < self.generations] for part in spans))
        if not len(spans.generations):
            return
        length = int(spans.generations[-1]) + 1
        columns = spans.generations // self.column_edges[1]
        self._hits += self._count_below(spans.stops, columns) - self._count_below(
            spans.starts, columns
        )
        self._run_generations += np.diff(np.minimum(self.column_edges, length))
        opened, closed = (np.bincount(ends, minlength=self.case_count + 1) for ends in spans[1:])
        self._shares += np.cumsum(opened - closed)[:-1] / length
        self.runs += 1

    def _count_below(self, limits: Indices, columns: Indices) -> Floats:
        """Return `[row, column]`: the row's cases below each limit of that column, summed."""
        height, width = self._hits.shape
        rows, rest = np.divmod(limits, self.row_edges[1])
        cells, size = rows * width + columns, (height + 1) * width
        ending = np.bincount(cells, minlength=size).reshape(-1, width)
        ending_later = np.cumsum(ending[::-1], axis=0)[::-1][1:]
        partly = np.bincount(cells, rest, minlength=size).reshape(-1, width)[:-1]
        return np.asarray(ending_later * self.row_edges[1] + partly, np.float64)

    @property
    def heatmap(self) -> Floats:
        """`[row, column]`: the share of samples that held a case, among the runs still going."""
        chances = np.outer(np.diff(self.row_edges), self._run_generations)
        empty = np.full_like(self._hits, np.nan)
        return np.asarray(np.divide(self._hits, chances, out=empty, where=chances > 0))

    @property
    def active_share(self) -> Floats:
        """`[column]`: the share of the runs that had not ended."""
        return self._run_generations / np.diff(self.column_edges) / self.runs

    @property
    def shares(self) -> Floats:
        """`[case]`: the share of a run's samples that held it, as a mean over runs."""
        return self._shares / self.runs

    @property
    def row_shares(self) -> Floats:
        """`[row]`: the mean of `shares` over the row's cases."""
        return np.asarray(
            np.add.reduceat(self.shares, self.row_edges[:-1]) / np.diff(self.row_edges)
        )
