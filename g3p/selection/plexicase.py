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

    Dominated individuals are dropped. Each case shares one unit among its best, in proportion to
    the number of cases that each of them is best on.
    """

    alpha: float = 1.0

    def __post_init__(self) -> None:
        require_non_negative("alpha", self.alpha)

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        shares = shares_of(error_matrix(errors, count))
        # Scaled so that the largest cannot underflow. No share stays none, even if alpha is 0.
        weights = np.where(shares > 0, (shares / shares.max()) ** float(self.alpha), 0)
        return rng.choice(len(weights), count, p=weights / weights.sum())


def shares_of(errors: Errors) -> NDArray[np.float64]:
    """What each individual gets from all the cases together."""
    pool = Pool(errors)
    group_of = pool.clones.groups
    columns = errors[pool.clones.leader_rows()].T
    is_best = columns == columns.min(axis=1, keepdims=True)  # [case, group]
    claims = is_best.sum(axis=0)
    for group in np.flatnonzero(claims).tolist():
        if pool.is_dominated(group):
            claims[group] = 0
    claimed = (is_best * (claims * np.bincount(group_of))).sum(axis=1, keepdims=True)
    shares: NDArray[np.float64] = claims * (is_best / claimed).sum(axis=0)
    return shares.take(group_of)
