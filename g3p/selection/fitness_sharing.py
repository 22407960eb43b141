"""Implicit fitness sharing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors
from g3p.selection.tournament import Tournament

# Sums that differ by less than this share differ by rounding alone, as 1/3 + 1/6 and 1/2 may.
RELATIVE_TOLERANCE = 8 * np.finfo(np.float64).eps


@dataclass
class FitnessSharing(Tournament):
    """A tournament in which a case is worth more, the fewer do well on it.

    An individual's reward on a case is 1 minus its error, scaled to 0..1 over the population. Its
    fitness is the sum over cases of its reward divided by everyone's.
    """

    def penalties(self, errors: Errors) -> NDArray[np.float64]:
        """The fitness forgone, which keeps a small difference next to a huge error.

        A case's scale cancels out of reward / everyone's reward. One where all tie counts for none.
        """
        rewards = (errors.max(axis=0) - errors).sum(axis=0)
        lost_fitness = (errors - errors.min(axis=0)) / np.where(rewards > 0, rewards, 1)
        return _ranks(lost_fitness.sum(axis=1))


def _ranks(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """In the order of the values, and equal where they differ only by rounding."""
    order = values.argsort()
    ascending = values[order]
    ranks = np.zeros(len(values))
    ranks[order[1:]] = np.cumsum(np.diff(ascending) > RELATIVE_TOLERANCE * ascending[1:])
    return ranks
