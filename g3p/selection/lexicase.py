"""Lexicase selection, and the loop that its variants share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core import intrinsics
from g3p._core.arrays import Indices
from g3p._core.streams import Streams, draw_key
from g3p.selection.matrix import error_matrix
from g3p.selection.pools.pool import Pool


@dataclass
class Lexicase:
    """Shuffle the cases, keep the best on each in turn, and draw among those left."""

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        return LexicaseLoop(Pool(error_matrix(errors, count)), rng).select(count)


class LexicaseLoop:
    """Makes lexicase selections. A variant overrides how cases are drawn, or how they narrow.

    Selection k draws from stream k alone: first the ticket that picks among the last survivors,
    then one case at a time. So stopping as soon as only clones are left changes no result.
    """

    def __init__(self, pool: Pool, rng: np.random.Generator) -> None:
        self.pool = pool
        self.streams = Streams(draw_key(rng))
        self.order = self.pool.integers(np.arange(pool.cases))
        self.drawn = 0

    def select(self, count: int) -> Indices:
        parents = np.empty(count, np.int64)
        chosen = intrinsics.int64s(parents)
        for selection in range(count):
            self.streams.open(selection)
            tie_breaker = self.streams.bits()
            self.reset_cases()
            self.filter_pool()
            chosen[selection] = self.pool.draw(tie_breaker)
        return parents

    def filter_pool(self) -> None:
        self.pool.reset()
        while self.is_undecided():
            self.pool.keep_best(self.next_case())

    def is_undecided(self) -> bool:
        return self.drawn < self.pool.cases and self.pool.has_several_groups()

    def reset_cases(self) -> None:
        """Put the cases back. Only the places drawn, and those they were drawn from, changed."""
        for position in range(self.drawn):
            case = self.order[position]
            if case >= self.drawn:
                self.order[case] = case
            self.order[position] = position
        self.drawn = 0

    def next_case(self) -> int:
        """One swap of a Fisher-Yates shuffle."""
        position = self.drawn + self.streams.below(self.pool.cases - self.drawn)
        case = self.order[position]
        self.order[position] = self.order[self.drawn]
        self.order[self.drawn] = case
        self.drawn += 1
        return case
