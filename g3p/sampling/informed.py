"""Informed down-sampling (Boldi et al., "Informed Down-Sampled Lexicase Selection")."""

from dataclasses import dataclass, field
from fractions import Fraction

from g3p.arrays import Indices
from g3p.sampling import SamplingContext
from g3p.sampling.farthest_first import farthest_first
from g3p.sampling.sizes import FixedSize, share_of
from g3p.sampling.solves import current_solves, no_solves
from g3p.selection.bitsets import BitSets
from g3p.strategies import sampler
from g3p.strategies.ranges import require_share, require_whole


@sampler("informed")
@dataclass
class Informed(FixedSize):
    """Cases that different individuals solve, judged by running a few parents on all cases.

    `parent_rate=1, interval=1` is the paper's full information; less is its sparse information.
    """

    parent_rate: float = 0.01
    interval: int = 10
    solves: BitSets = field(default_factory=no_solves, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_share("parent_rate", self.parent_rate)
        require_whole("interval", self.interval)

    def sample(self, context: SamplingContext) -> Indices:
        self.solves = current_solves(self.solves, context, self.parent_rate, self.interval)
        return farthest_first(self.solves, self.size(context.case_count), context.rng)

    def cost(self, case_count: int, population_size: int) -> Fraction:
        """Everyone on the sample and, once in each interval, the parents on the other cases."""
        size = self.size(case_count)
        parents = share_of(population_size, self.parent_rate)
        return population_size * size + Fraction(parents * (case_count - size), self.interval)
