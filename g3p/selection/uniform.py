"""Selection without pressure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p.selection.matrix import error_matrix


@dataclass
class Uniform:
    """Anyone, whatever their errors: the control.

    Each parent is drawn uniformly from the population, with replacement.

    Example:
        >>> errors = [[0], [1000]]
        >>> parents = Uniform().select(errors, 1000, np.random.default_rng(0))
        >>> (np.bincount(parents) / 1000).round(1).tolist()
        [0.5, 0.5]
    """

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        return rng.integers(len(error_matrix(errors, count)), size=count)
