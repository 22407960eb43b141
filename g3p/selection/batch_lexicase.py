"""Batch lexicase selection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p._core.bounds import require_integer
from g3p.selection.lexicase import LexicaseLoop
from g3p.selection.matrix import error_matrix
from g3p.selection.pools.scored import ScoredPool


@dataclass
class BatchLexicase:
    """Lexicase on the mean errors of batches of `size` shuffled cases.

    Each selection makes its own batches. The last is smaller if `size` does not divide the cases.

    Args:
        size: The number of cases in a batch. At 1 this is lexicase. With all the cases in one
            batch, the lowest total error wins.

    Example:
        >>> errors = [[0, 9], [9, 0], [1, 1]]
        >>> parents = BatchLexicase(size=2).select(errors, 1000, np.random.default_rng(0))
        >>> np.unique(parents).tolist()
        [2]
    """

    size: int = 2

    def __post_init__(self) -> None:
        require_integer("size", self.size)

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        pool = ScoredPool(error_matrix(errors, count))
        return BatchLexicaseLoop(pool, rng, self.size).select(count)


class BatchLexicaseLoop(LexicaseLoop):
    """Filters the pool by a batch of cases at a time."""

    def __init__(self, pool: ScoredPool, rng: np.random.Generator, size: int) -> None:
        super().__init__(pool, rng)
        self.scored = pool
        self.batch_size = min(int(size), int(pool.cases))

    def filter_pool(self) -> None:
        """Keep the lowest sum on each batch, which is also the lowest mean.

        The survivors of a batch tie, so their scores are 0 again when the next one starts.
        """
        self.scored.reset()
        while self.is_undecided():
            for _ in range(min(self.batch_size, self.pool.cases - self.drawn)):
                self.scored.add_errors(self.next_case(), 1)
            self.scored.keep_near_leader(self.scored.leader(), 0, 1)
