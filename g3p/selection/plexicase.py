"""Probabilistic lexicase selection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g3p._core.arrays import Errors, Indices
from g3p._core.bounds import require_non_negative
from g3p.selection.matrix import error_matrix
from g3p.selection.pools.pool import Pool


@dataclass
class Plexicase:
    """Draw from an estimate of lexicase's probabilities, raised to the power `alpha`.

    It works on the distinct error vectors, and drops the dominated ones. Each case divides one unit
    among those with its lowest error, in proportion to the number of cases on which each has the
    lowest. A vector's probability is then divided equally among its individuals.

    Args:
        alpha: The selection pressure. At 0 all vectors that receive a share have the same chance.

    Example:
        >>> errors = [[0, 0, 0, 0, 1], [1, 1, 1, 1, 0]]
        >>> parents = Plexicase().select(errors, 1000, np.random.default_rng(0))
        >>> (np.bincount(parents) / 1000).round(1).tolist()
        [0.8, 0.2]
    """

    alpha: float = 1.0

    def __post_init__(self) -> None:
        require_non_negative("alpha", self.alpha)

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        shares, group_of = shares_of(error_matrix(errors, count))
        # Scaled so that the largest cannot underflow. A share of 0 stays 0, even if alpha is 0.
        weights = np.where(shares > 0, (shares / shares.max()) ** float(self.alpha), 0)
        weights = (weights / np.bincount(group_of))[group_of]
        return rng.choice(len(weights), count, p=weights / weights.sum())


def shares_of(errors: Errors) -> tuple[NDArray[np.float64], Indices]:
    """Return the units of each distinct vector, one a case in all, and each individual's vector."""
    pool = Pool(errors)
    group_of = pool.grouping.groups
    columns = errors[pool.grouping.representatives()].T
    is_elite = columns == columns.min(axis=1, keepdims=True)  # [case, group]
    elite_counts = is_elite.sum(axis=0)
    for group in np.flatnonzero(elite_counts).tolist():
        if pool.is_dominated(group):
            elite_counts[group] = 0
    case_totals = (is_elite * elite_counts).sum(axis=1, keepdims=True)
    shares: NDArray[np.float64] = elite_counts * (is_elite / case_totals).sum(axis=0)
    return shares, group_of
