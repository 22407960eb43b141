"""Fitness-proportionate selection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p.errors import InputError
from g3p.selection.matrix import error_matrix


@dataclass
class Proportionate:
    """In proportion to 1 / (1 + total error).

    This is roulette-wheel selection. A negative total error raises InputError.

    Example:
        >>> errors = [[0, 0], [1, 2]]  # Weights 1 and 1/4.
        >>> parents = Proportionate().select(errors, 1000, np.random.default_rng(0))
        >>> (np.bincount(parents) / 1000).round(1).tolist()
        [0.8, 0.2]
    """

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        totals = error_matrix(errors, count).sum(axis=1)
        if totals.min() < 0:
            raise InputError("proportionate selection needs errors that are not negative")
        fitness = 1 / (1 + totals)
        return rng.choice(len(fitness), count, p=fitness / fitness.sum())
