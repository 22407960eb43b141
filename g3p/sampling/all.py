"""No down-sampling."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from g3p._core.arrays import Indices
from g3p.protocols import SamplingContext


@dataclass
class All:
    """Every case, in every generation."""

    def sample(self, context: SamplingContext) -> Indices:
        return np.arange(context.case_count, dtype=np.int64)

    def cost(self, case_count: int, population_size: int) -> Fraction:
        return Fraction(population_size * case_count)
