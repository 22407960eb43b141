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

    This is the sampling in the paper's Algorithm 2. Once in each interval, random parents run on
    all cases (`update_solves`, lines 1 to 5). The distance between two cases is the number of those
    parents that pass one and fail the other. Every generation then builds a new sample of cases
    that are far apart (`farthest_first`, lines 6 and 7).

    `parent_rate=1, interval=1` is the paper's full information; less is its sparse information.

    Args:
        rate: The fraction of the training cases in a sample, above 0 and at most 1. `auto` means
            0.05, but at least ten cases. `few` means 4 cases, and `many` 250. The paper's r.
        parent_rate: The fraction of the population that runs on all cases, to measure distances.
            The paper's rho.
        interval: The number of generations from one such measurement to the next. The paper's k.

    Example:
        >>> from types import SimpleNamespace
        >>> import numpy as np
        >>> errors = np.array([[0, 0, 0, 1], [1, 1, 1, 0]])  # Cases 0, 1 and 2 are synonymous.
        >>> context = SimpleNamespace(
        ...     generation=0, case_count=4, population_size=2, rng=np.random.default_rng(0),
        ...     evaluate=lambda individuals, cases: errors[np.ix_(individuals, cases)],
        ... )
        >>> sample = Informed(rate=0.5, parent_rate=1).sample(context).tolist()
        >>> len(sample), 3 in sample
        (2, True)
    """

    def __post_init__(self) -> None:
        FixedSize.__post_init__(self)
        SolveVectors.__post_init__(self)

    def sample(self, context: SamplingContext) -> Indices:
        self.update_solves(context)
        return farthest_first(self.solves, self.size(context.case_count), context.rng)

    def cost(self, case_count: int, population_size: int) -> Fraction:
        """Return the mean executions a generation: all on the sample, parents on the rest."""
        size = self.size(case_count)
        parents = share_of(population_size, self.parent_rate)
        return population_size * size + Fraction(parents * (case_count - size), self.interval)
