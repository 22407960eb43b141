"""Rolling down-sampling."""

from dataclasses import dataclass, field

import numpy as np

from g3p._core.arrays import Indices
from g3p._core.bounds import require_integer
from g3p.protocols import SamplingContext
from g3p.sampling.random import cases_outside, no_cases
from g3p.sampling.sizes import FixedSize


@dataclass
class Rolling(FixedSize):
    """Keep the sample, but swap its `step` oldest cases for random ones outside it.

    Fewer are swapped if the sample, or the rest of the cases, has fewer than `step`.
    """

    step: int = 1
    oldest_first: Indices = field(default_factory=no_cases, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("step", self.step)

    def sample(self, context: SamplingContext) -> Indices:
        size = self.size(context.case_count)
        if context.generation == 0 or len(self.oldest_first) != size:
            self.oldest_first = cases_outside(no_cases(), size, context)
        else:
            swaps = min(self.step, size, context.case_count - size)
            added = cases_outside(self.oldest_first, swaps, context)
            self.oldest_first = np.concatenate([self.oldest_first[swaps:], added])
        return self.oldest_first.copy()
