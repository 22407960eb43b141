"""NSGA-II's selection, on error and size."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g3p._core.arrays import Indices
from g3p.protocols import SelectionContext
from g3p.selection.matrix import error_matrix


@dataclass
class Nsga2:
    """The better of two by Pareto front on total error and size, then by crowding distance.

    The two are drawn with replacement. NSGA-II proper also merges parents with their children
    before it sorts them. This does not: only the elites survive.

    Example:
        >>> from types import SimpleNamespace
        >>> errors, context = [[0], [2], [3]], SimpleNamespace(sizes=np.array([9, 1, 5]))
        >>> parents = Nsga2().select(errors, 9000, np.random.default_rng(0), context)
        >>> (np.bincount(parents) / 1000).round().tolist()  # The second dominates the third.
        [4.0, 4.0, 1.0]
    """

    def select(
        self, errors: ArrayLike, count: int, rng: np.random.Generator, context: SelectionContext
    ) -> Indices:
        totals = error_matrix(errors, count).sum(axis=1)
        # Clones are one point, which they share. Sorted apart, all but two would have no room.
        points, point_of = np.unique(totals + 1j * context.sizes, return_inverse=True)
        fronts = pareto_fronts(points.imag)
        room = crowding_distances(points.real, points.imag, fronts)
        first, second = rng.integers(len(totals), size=(2, count))
        one, other = point_of[first], point_of[second]
        is_tied = fronts[one] == fronts[other]
        is_second_better = np.where(is_tied, room[other] > room[one], fronts[other] < fronts[one])
        winners: Indices = np.where(is_second_better, second, first)
        return winners


def pareto_fronts(sizes: NDArray[np.float64]) -> Indices:
    """Return the front, from 0, of distinct points that are sorted by error and then by size."""
    smallest: list[float] = []  # In each front so far. A point that is no smaller is dominated.
    fronts = []
    for size in sizes.tolist():
        fronts.append(bisect_right(smallest, size))
        smallest[fronts[-1] : fronts[-1] + 1] = [size]
    return np.array(fronts, np.int64)


def crowding_distances(
    totals: NDArray[np.float64], sizes: NDArray[np.float64], fronts: Indices
) -> NDArray[np.float64]:
    """Return the gaps between each point's neighbors in its front, as shares of the front's range.

    The points are as for `pareto_fronts`. The two ends of a front get infinity.
    """
    order = np.argsort(fronts, kind="stable")
    counts = np.bincount(fronts)
    last = np.repeat(counts.cumsum() - 1, counts)
    first = last + 1 - np.repeat(counts, counts)
    places = np.arange(len(order))
    inner = places[(first < places) & (places < last)]
    distances = np.full(len(order), np.inf)
    distances[order[inner]] = sum(
        (values[inner + 1] - values[inner - 1]) / (values[last[inner]] - values[first[inner]])
        for values in (totals[order], sizes[order])
    )
    return distances
