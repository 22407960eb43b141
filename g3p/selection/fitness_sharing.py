"""Implicit fitness sharing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors
from g3p.selection.tournament import Tournament

# Sums that differ by less than this fraction differ by rounding alone, as 1/3 + 1/6 and 1/2 may.
RELATIVE_TOLERANCE = 8 * np.finfo(np.float64).eps


@dataclass
class FitnessSharing(Tournament):
    """A tournament in which a case is worth more, the fewer do well on it.

    An individual's reward on a case is 1 - error / the population's largest error there. Its
    fitness is the sum, over the cases, of its reward divided by the population's total reward.

    Args:
        size: The number of entrants in each tournament, from 1 to 10,000.

    Example:
        >>> errors = [[0, 1, 1], [1, 0, 0], [1, 0, 0], [1, 0, 0]]  # Fitness 1, then 2/3 each.
        >>> parents = FitnessSharing(size=100).select(errors, 1000, np.random.default_rng(0))
        >>> np.unique(parents).tolist()
        [0]
    """

    def penalties(self, errors: Errors) -> NDArray[np.float64]:
        """Rank the individuals by the fitness that they lose against the best on each case.

        Adding up losses, not rewards, keeps a small difference visible next to a huge error. A
        case's scale cancels out of reward / total reward. A case on which all tie adds nothing.
        """
        rewards = (errors.max(axis=0) - errors).sum(axis=0)
        lost_fitness = (errors - errors.min(axis=0)) / np.where(rewards > 0, rewards, 1)
        return _ranks(lost_fitness.sum(axis=1))


def _ranks(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return each value's rank from 0. Values that differ only by rounding share a rank."""
    order = values.argsort()
    ascending = values[order]
    ranks = np.zeros(len(values))
    ranks[order[1:]] = np.cumsum(np.diff(ascending) > RELATIVE_TOLERANCE * ascending[1:])
    return ranks
