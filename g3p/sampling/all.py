"""No down-sampling."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from g3p._core.arrays import Indices
from g3p.protocols import SamplingContext


@dataclass
class All:
    """Every case, in every generation.

    Example:
        >>> from types import SimpleNamespace
        >>> All().sample(SimpleNamespace(case_count=4)).tolist()
        [0, 1, 2, 3]
    """

    def sample(self, context: SamplingContext) -> Indices:
        return np.arange(context.case_count, dtype=np.int64)

    def cost(self, case_count: int, population_size: int) -> Fraction:
        return Fraction(population_size * case_count)
