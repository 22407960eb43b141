"""Random down-sampling."""

from dataclasses import dataclass

from g3p.arrays import Indices
from g3p.sampling import SamplingContext
from g3p.sampling.sizes import FixedSize
from g3p.strategies import sampler


@sampler("random")
@dataclass
class Random(FixedSize):
    """A new uniform sample in every generation."""

    def sample(self, context: SamplingContext) -> Indices:
        return context.rng.choice(context.case_count, self.size(context.case_count), replace=False)
