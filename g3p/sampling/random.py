"""Random down-sampling."""

from dataclasses import dataclass

import numpy as np

from g3p._core.arrays import Indices
from g3p.protocols import SamplingContext
from g3p.sampling.sizes import FixedSize


@dataclass
class Random(FixedSize):
    """A new uniform sample in every generation.

    The cases are drawn without replacement, and all of a generation's selections share them.

    Args:
        rate: The fraction of the training cases in a sample, above 0 and at most 1. `auto` means
            0.05, but at least ten cases. `few` means 4 cases, and `many` 250.

    Example:
        >>> from types import SimpleNamespace
        >>> context = SimpleNamespace(generation=0, case_count=20, rng=np.random.default_rng(0))
        >>> len(Random(rate=0.25).sample(context))
        5
    """

    def sample(self, context: SamplingContext) -> Indices:
        return context.rng.choice(context.case_count, self.size(context.case_count), replace=False)


def no_cases() -> Indices:
    return np.empty(0, np.int64)


def cases_outside(excluded: Indices, count: int, context: SamplingContext) -> Indices:
    """Draw `count` cases that are not in `excluded`, uniformly and in random order."""
    others = np.delete(np.arange(context.case_count, dtype=np.int64), excluded)
    return others[context.rng.choice(len(others), count, replace=False)]
