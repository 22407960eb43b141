"""Diversely aggregated lexicase selection (DALex).

The weights span far more orders of magnitude than a float has digits, so a plain weighted sum would
ignore all but the heaviest cases. Instead the cases are added heaviest first, and only each
survivor's lag behind the leader is kept, in units of the current weight. Whoever lags by more than
the leader can still lose is dropped. No matrix product is involved, so BLAS changes nothing.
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

# A wider gap between two log weights would underflow, and decides nothing more.
MAX_LOG_RATIO = 600.0
# Pruning costs more than adding a case, so it waits until the weights have fallen to this.
PRUNING_WEIGHT = 0.5
NO_GROUP = -1
# About how many weights are drawn at a time.
BLOCK_SIZE = 1 << 15


@dataclass
class Dalex:
    """The lowest error under random case weights; nearer to lexicase as `pressure` grows.

    The weights are the softmax of one normal draw for each case, with `pressure` as its deviation.
    """

    pressure: float = 20.0

    def __post_init__(self) -> None:
        require_non_negative("pressure", self.pressure)

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        matrix = error_matrix(errors, count)
        pool = ScoredPool(matrix - matrix.min(axis=0))
        return DalexLoop(pool, rng, float(self.pressure), count).select(count)


class DalexLoop(LexicaseLoop):
    """Sorted draws, dealt out to shuffled cases, are as good as one draw for each case."""

    def __init__(
        self, pool: ScoredPool, rng: np.random.Generator, pressure: float, count: int
    ) -> None:
        super().__init__(pool, rng)
        self.scored, self.rng, self.pressure = pool, rng, pressure
        self.remaining_errors = self.pool.floats(np.zeros(pool.cases))
        self.rows = max(1, min(count, BLOCK_SIZE // pool.cases))
        self.draw_weights()

    def draw_weights(self) -> None:
        """For the next few selections: each weight's ratio to the one before it, heaviest first."""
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
        """For each rank, the group's weighted error on the later cases, in that rank's weight."""
        remaining = 0.0
        for rank in range(self.pool.cases - 2, first_rank - 1, -1):
            remaining += self.pool.errors[self.order[rank + 1] * self.pool.groups + group]
            remaining *= self.decays[self.start + rank]
            self.remaining_errors[rank] = remaining
