"""Lexicase selection, and the loop that its variants share.

One parent is chosen like this, in plain Python, with a `random.Random` as `rng`:

```python
def lexicase(errors, rng):  # errors[individual][case]
    pool = list(range(len(errors)))
    cases = list(range(len(errors[0])))
    rng.shuffle(cases)
    for case in cases:
        best = min(errors[individual][case] for individual in pool)
        pool = [individual for individual in pool if errors[individual][case] == best]
    return rng.choice(pool)
```

`LexicaseLoop` chooses the same parent with less work. It treats individuals with equal errors as
one group (`pools.groups`), filters 64 groups at a time (`pools.pool`), shuffles only as many cases
as it uses, and stops when one group is left.
"""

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
    """Shuffle the cases, keep the best on each in turn, and draw among those left.

    Each parent gets its own order of the cases. Errors are never added up, so a specialist can be
    chosen however bad its total is.

    Example:
        >>> errors = [[0, 9], [9, 0], [1, 1]]  # The last is best on no case.
        >>> parents = Lexicase().select(errors, 1000, np.random.default_rng(0))
        >>> np.unique(parents).tolist()
        [0, 1]
    """

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        return LexicaseLoop(Pool(error_matrix(errors, count)), rng).select(count)


class LexicaseLoop:
    """Makes lexicase selections. A variant overrides `next_case` or `filter_pool`.

    Selection k draws from stream k alone: first the bits that break the final tie, then one case at
    a time. So stopping as soon as one group is left changes no result.
    """

    def __init__(self, pool: Pool, rng: np.random.Generator) -> None:
        self.pool = pool
        self.streams = Streams(draw_key(rng))
        self.order = self.pool.integers(np.arange(pool.cases))
        self.drawn = 0

    def select(self, count: int) -> Indices:
        """Return the rows of `count` parents."""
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
        """Start from the whole population, and leave one selection's survivors in the pool."""
        self.pool.reset()
        while self.is_undecided():
            self.pool.keep_best(self.next_case())

    def is_undecided(self) -> bool:
        return self.drawn < self.pool.cases and self.pool.has_several_groups()

    def reset_cases(self) -> None:
        """Undo the shuffle. Only the drawn positions, and those swapped with them, changed."""
        for position in range(self.drawn):
            case = self.order[position]
            if case >= self.drawn:
                self.order[case] = case
            self.order[position] = position
        self.drawn = 0

    def next_case(self) -> int:
        """Draw an unused case uniformly, by one swap of a Fisher-Yates shuffle."""
        position = self.drawn + self.streams.below(self.pool.cases - self.drawn)
        case = self.order[position]
        self.order[position] = self.order[self.drawn]
        self.order[self.drawn] = case
        self.drawn += 1
        return case
