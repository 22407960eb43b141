"""Fitness-proportionate selection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p.errors import InputError
from g3p.selection.matrix import error_matrix


@dataclass
class Proportionate:
    """In proportion to 1 / (1 + total error)."""

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        totals = error_matrix(errors, count).sum(axis=1)
        if totals.min() < 0:
            raise InputError("proportionate selection needs errors that are not negative")
        fitness = 1 / (1 + totals)
        return rng.choice(len(fitness), count, p=fitness / fitness.sum())
