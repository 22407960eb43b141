"""The pool of dynamic epsilon-lexicase, where the survivors set each epsilon."""

import numpy as np

from g3p._core.arrays import Errors
from g3p.selection.pools.pool import Pool

UNBOUNDED = float("inf")


class DynamicPool(Pool):
    """A pool whose epsilon on a case is the median absolute deviation of the survivors' errors."""

    def __init__(self, errors: Errors, epsilons: Errors) -> None:
        super().__init__(errors, epsilons)
        self.values = self.floats(np.empty(self.groups))
        self.counts = self.integers(np.zeros(self.groups))

    def reset(self) -> None:
        Pool.reset(self)
        self.is_full = True

    def keep_best(self, case: int) -> None:
        # At first the survivors are the population. And the deviation of two values is at most
        # half their gap, so there it decides nothing.
        if self.is_full or self.is_two_valued[case]:
            Pool.keep_best(self, case)
        else:
            lowest = self.lowest_error(case)
            self.keep_within(case, lowest, self.median_absolute_deviation(case))
        self.is_full = False

    def median_absolute_deviation(self, case: int) -> float:
        individuals = self.count_individuals()
        self.gather(case)
        median = self.median(individuals)
        self.gather(case)
        for position in range(self.size):
            self.values[position] = abs(self.values[position] - median)
        return self.median(individuals)

    def gather(self, case: int) -> None:
        """Copy the surviving groups' errors on the case to `values`, their sizes to `counts`."""
        for position in range(self.size):
            self.values[position] = self.errors[case * self.groups + self.survivors[position]]
            self.counts[position] = self.grouping.sizes[self.survivors[position]]

    def median(self, individuals: int) -> float:
        """Return the median of `values`, weighted by `counts`. The quickselect overwrites both."""
        size = self.size
        rank = (individuals - 1) // 2  # The lower middle value's, among the values left.
        ceiling = UNBOUNDED  # The least value that was dropped for being too large.
        while True:
            pivot: float = self.values[size // 2]
            below = up_to = 0
            for position in range(size):
                below += self.counts[position] * (self.values[position] < pivot)
                up_to += self.counts[position] * (self.values[position] <= pivot)
            if rank < below:
                size, ceiling = self.keep_side(size, pivot, -1), pivot
            elif rank >= up_to:
                size, rank = self.keep_side(size, pivot, 1), rank - up_to
            else:
                break
        if individuals % 2 == 1 or rank + 1 < up_to:
            return pivot
        for position in range(self.keep_side(size, pivot, 1)):
            ceiling = min(ceiling, self.values[position])
        return (pivot + ceiling) / 2

    def keep_side(self, size: int, pivot: float, sign: float) -> int:
        """Keep the values above the pivot (sign 1) or below it (-1), and return their number."""
        kept = 0
        for position in range(size):
            value = self.values[position]
            self.values[kept] = value
            self.counts[kept] = self.counts[position]
            kept += (value - pivot) * sign > 0
        return kept
