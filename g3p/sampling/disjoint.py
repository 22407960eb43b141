"""Disjoint down-sampling."""

from dataclasses import dataclass, field

import numpy as np

from g3p._core.arrays import Indices
from g3p.protocols import SamplingContext
from g3p.sampling.random import cases_outside, no_cases
from g3p.sampling.sizes import FixedSize


@dataclass
class Disjoint(FixedSize):
    """Random samples that use no case again until all have been used.

    Where a round has too few cases left, the sample is filled with the first of the next round.
    """

    used: Indices = field(default_factory=no_cases, init=False, repr=False, compare=False)

    def sample(self, context: SamplingContext) -> Indices:
        if context.generation == 0:
            self.used = no_cases()
        size = self.size(context.case_count)
        unused = context.case_count - len(self.used)
        cases = cases_outside(self.used, min(size, unused), context)
        if unused > size:
            self.used = np.concatenate([self.used, cases])
            return cases
        self.used = cases_outside(cases, size - unused, context)
        return np.concatenate([cases, self.used])
