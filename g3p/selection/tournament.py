"""Tournament selection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g3p._core.arrays import Errors, Indices
from g3p._core.bounds import require_integer
from g3p.errors import InputError
from g3p.selection.matrix import error_matrix

# Every tournament's entrants are in memory at once.
MAX_SIZE = 10_000


@dataclass
class Tournament:
    """The lowest total error among `size` individuals, drawn with replacement.

    Args:
        size: The number of entrants in each tournament, from 1 to 10,000.

    Example:
        >>> errors = [[1, 1], [0, 1]]  # The first wins only against itself: 1 time in 8.
        >>> parents = Tournament(size=3).select(errors, 1000, np.random.default_rng(0))
        >>> (np.bincount(parents) / 1000).round(1).tolist()
        [0.1, 0.9]
    """

    size: int = 7

    def __post_init__(self) -> None:
        require_integer("size", self.size)
        if self.size > MAX_SIZE:
            raise InputError(f"size must be at most {MAX_SIZE}, not {self.size}")

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        penalties = self.penalties(error_matrix(errors, count))
        entrants = rng.integers(len(penalties), size=(count, self.size))
        # A tie goes to the entrant drawn first, who is as random as any.
        winners: Indices = entrants[np.arange(count), penalties[entrants].argmin(axis=1)]
        return winners

    def penalties(self, errors: Errors) -> NDArray[np.float64]:
        """Return the number that each individual competes with. The lowest wins."""
        totals: NDArray[np.float64] = errors.sum(axis=1)
        return totals
