"""Random down-sampling."""

from dataclasses import dataclass

import numpy as np

from g3p._core.arrays import Indices
from g3p.protocols import SamplingContext
from g3p.sampling.sizes import FixedSize


@dataclass
class Random(FixedSize):
    """A new uniform sample in every generation."""

    def sample(self, context: SamplingContext) -> Indices:
        return context.rng.choice(context.case_count, self.size(context.case_count), replace=False)


def no_cases() -> Indices:
    return np.empty(0, np.int64)


def cases_outside(excluded: Indices, count: int, context: SamplingContext) -> Indices:
    """That many of the other cases, drawn uniformly and in random order."""
    others = np.delete(np.arange(context.case_count, dtype=np.int64), excluded)
    return others[context.rng.choice(len(others), count, replace=False)]
