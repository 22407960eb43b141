"""Selection without pressure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Indices
from g3p.selection.matrix import error_matrix


@dataclass
class Uniform:
    """Anyone, whatever their errors: the control."""

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        return rng.integers(len(error_matrix(errors, count)), size=count)
