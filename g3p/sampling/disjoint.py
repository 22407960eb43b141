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

    Args:
        rate: The fraction of the training cases in a sample, above 0 and at most 1. `auto` means
            0.05, but at least ten cases, and `few` means four cases.

    Example:
        >>> from types import SimpleNamespace
        >>> context = SimpleNamespace(generation=0, case_count=6, rng=np.random.default_rng(0))
        >>> sampler = Disjoint(rate=0.5)
        >>> first = sampler.sample(context).tolist()
        >>> context.generation = 1
        >>> sorted(first + sampler.sample(context).tolist())
        [0, 1, 2, 3, 4, 5]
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
