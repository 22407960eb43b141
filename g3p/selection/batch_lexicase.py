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
    """

    size: int = 2

    def __post_init__(self) -> None:
        require_integer("size", self.size)

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        return BatchLexicaseLoop(ScoredPool(error_matrix(errors, count)), rng, self.size).select(
            count
        )


class BatchLexicaseLoop(LexicaseLoop):
    def __init__(self, pool: ScoredPool, rng: np.random.Generator, size: int) -> None:
        super().__init__(pool, rng)
        self.scored = pool
        self.batch_size = min(int(size), int(pool.cases))

    def filter_pool(self) -> None:
        """Sums rank the survivors as means do. Those who are left all lag by 0 again."""
        self.scored.reset()
        while self.is_undecided():
            for _ in range(min(self.batch_size, self.pool.cases - self.drawn)):
                self.scored.add_errors(self.next_case(), 1)
            self.scored.keep_near_leader(self.scored.leader(), 0, 1)
