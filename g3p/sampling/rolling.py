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

    The first sample is uniform.

    Args:
        rate: The fraction of the training cases in a sample, above 0 and at most 1. `auto` means
            0.05, but at least ten cases, and `few` means four cases.
        step: The number of cases swapped in each generation. Fewer are swapped if the sample, or
            the rest of the cases, has fewer.

    Example:
        >>> from types import SimpleNamespace
        >>> context = SimpleNamespace(generation=0, case_count=20, rng=np.random.default_rng(0))
        >>> sampler = Rolling(rate=0.25, step=2)
        >>> first = sampler.sample(context)
        >>> context.generation = 1
        >>> len(set(sampler.sample(context)) - set(first))
        2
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
