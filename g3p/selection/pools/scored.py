"""A pool whose survivors add up their errors over several cases."""

import numpy as np

from g3p._core.arrays import Errors
from g3p.selection.pools.pool import Pool


class ScoredPool(Pool):
    """A pool that is always a list, with a score for each survivor. Lower is better."""

    def __init__(self, errors: Errors) -> None:
        super().__init__(errors, use_bits=False)
        self.scores = self.floats(np.empty(self.groups))

    def reset(self) -> None:
        for group in range(self.groups):
            self.survivors[group] = group
            self.scores[group] = 0.0
        self.size = self.groups
        self.is_packed = False

    def add_errors(self, case: int, weight: float) -> None:
        """Add each survivor's error on the case, times the weight, to its score."""
        row = case * self.groups
        for position in range(self.size):
            self.scores[position] += weight * self.errors[row + self.survivors[position]]

    def leader(self) -> int:
        """Return the position of the first survivor with the lowest score."""
        leader, lowest = 0, self.scores[0]
        for position in range(1, self.size):
            if self.scores[position] < lowest:
                leader, lowest = position, self.scores[position]
        return leader

    def keep_near_leader(self, leader: int, margin: float, scale: float) -> None:
        """Keep those who lag the leader by at most `margin`. Each score becomes lag * `scale`."""
        lowest = self.scores[leader]
        kept = 0
        for position in range(self.size):
            lag = self.scores[position] - lowest
            self.survivors[kept] = self.survivors[position]
            self.scores[kept] = lag * scale
            kept += lag <= margin
        self.size = kept
