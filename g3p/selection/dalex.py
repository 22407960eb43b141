"""Diversely aggregated lexicase selection (DALex).

The weights span far more orders of magnitude than a float has digits, so a plain weighted sum would
ignore all but the heaviest cases. Instead the cases are added heaviest first, and only each
survivor's lag behind the leader is kept, in units of the current weight. A survivor is dropped once
its lag is more than the leader's weighted error on the remaining cases. No matrix product is
involved, so the result does not depend on the BLAS library.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core import intrinsics
from g3p._core.arrays import Indices
from g3p._core.bounds import require_non_negative
from g3p.selection.lexicase import LexicaseLoop
from g3p.selection.matrix import error_matrix
from g3p.selection.pools.scored import ScoredPool

# A greater log ratio between neighboring weights would underflow, and decides nothing more.
MAX_LOG_RATIO = 600.0
# Pruning costs more than adding a case, so it waits until the weights have fallen to this.
PRUNING_WEIGHT = 0.5
NO_GROUP = -1
# About how many weights are drawn at a time.
BLOCK_SIZE = 1 << 15


@dataclass
class Dalex:
    """The lowest error under random case weights; nearer to lexicase as `pressure` grows.

    For each parent, every case gets a normal draw, and the softmax of the draws gives the weights.
    The lowest weighted sum of errors wins.

    Args:
        pressure: The standard deviation of the draws. At 0 the lowest total error wins.

    Example:
        >>> errors = [[0, 9], [9, 0], [1, 1]]
        >>> parents = Dalex(pressure=0).select(errors, 1000, np.random.default_rng(0))
        >>> np.unique(parents).tolist()
        [2]
        >>> parents = Dalex(pressure=1e9).select(errors, 1000, np.random.default_rng(0))
        >>> np.unique(parents).tolist()
        [0, 1]
    """

    pressure: float = 20.0

    def __post_init__(self) -> None:
        require_non_negative("pressure", self.pressure)

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        matrix = error_matrix(errors, count)
        pool = ScoredPool(matrix - matrix.min(axis=0))
        return DalexLoop(pool, rng, float(self.pressure), count).select(count)


class DalexLoop(LexicaseLoop):
    """Gives sorted weights to shuffled cases, which is the same as a draw for each case.

    A case's rank is its position in that order: rank 0 has the heaviest weight.
    """

    def __init__(
        self, pool: ScoredPool, rng: np.random.Generator, pressure: float, count: int
    ) -> None:
        super().__init__(pool, rng)
        self.scored, self.rng, self.pressure = pool, rng, pressure
        self.remaining_errors = self.pool.floats(np.zeros(pool.cases))
        self.rows = max(1, min(count, BLOCK_SIZE // pool.cases))
        self.draw_weights()

    def draw_weights(self) -> None:
        """Draw the weights of the next `rows` selections, as each one's ratio to the one before."""
        draws = np.sort(self.rng.standard_normal((self.rows, self.pool.cases)), axis=1)
        with np.errstate(over="ignore"):
            log_ratios = self.pressure * np.diff(
                draws, axis=1, append=draws.max(axis=1, keepdims=True)
            )
        self.block = np.exp(-np.minimum(log_ratios, MAX_LOG_RATIO)).ravel()
        self.decays = intrinsics.float64s(self.block)
        self.start = 0

    def filter_pool(self) -> None:
        if self.start == self.rows * self.pool.cases:
            self.draw_weights()
        for _ in range(self.pool.cases):
            self.next_case()
        self.scored.reset()
        self.leading_group = NO_GROUP
        rank, weight = 0, 1.0
        while rank < self.pool.cases and self.pool.has_several_groups():
            self.scored.add_errors(self.order[rank], weight)
            next_weight = weight * self.decays[self.start + rank]
            if next_weight < PRUNING_WEIGHT or rank == self.pool.cases - 1:
                self.prune(rank, weight)
                weight = 1.0
            else:
                weight = next_weight
            rank += 1
        self.start += self.pool.cases

    def prune(self, rank: int, weight: float) -> None:
        """Drop those who cannot catch up after this rank, and make the next weight the unit."""
        leader = self.scored.leader()
        if self.pool.survivors[leader] != self.leading_group:
            self.leading_group = self.pool.survivors[leader]
            self.find_remaining_errors(self.leading_group, rank)
        next_weight = weight * self.decays[self.start + rank]
        self.scored.keep_near_leader(leader, weight * self.remaining_errors[rank], 1 / next_weight)

    def find_remaining_errors(self, group: int, first_rank: int) -> None:
        """Find the group's weighted error after each rank, in units of that rank's weight."""
        remaining = 0.0
        for rank in range(self.pool.cases - 2, first_rank - 1, -1):
            remaining += self.pool.errors[self.order[rank + 1] * self.pool.groups + group]
            remaining *= self.decays[self.start + rank]
            self.remaining_errors[rank] = remaining
