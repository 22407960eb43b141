"""Informed down-sampling (Boldi et al., "Informed Down-Sampled Lexicase Selection")."""

from dataclasses import dataclass
from fractions import Fraction

from g3p._core.arrays import Indices
from g3p.protocols import SamplingContext
from g3p.sampling.farthest_first import farthest_first
from g3p.sampling.sizes import FixedSize, share_of
from g3p.sampling.solve_vectors import SolveVectors


@dataclass
class Informed(SolveVectors, FixedSize):
    """Cases that different individuals solve, judged by running a few parents on all cases.

    `parent_rate=1, interval=1` is the paper's full information; less is its sparse information.
    """

    def __post_init__(self) -> None:
        FixedSize.__post_init__(self)
        SolveVectors.__post_init__(self)

    def sample(self, context: SamplingContext) -> Indices:
        self.update_solves(context)
        return farthest_first(self.solves, self.size(context.case_count), context.rng)

    def cost(self, case_count: int, population_size: int) -> Fraction:
        """Everyone on the sample and, once in each interval, the parents on the other cases."""
        size = self.size(case_count)
        parents = share_of(population_size, self.parent_rate)
        return population_size * size + Fraction(parents * (case_count - size), self.interval)
