"""Informed down-sampling that finds its own sample size."""

from dataclasses import dataclass

from g3p._core.arrays import Indices
from g3p._core.bounds import require_integer
from g3p.protocols import SamplingContext
from g3p.sampling.farthest_first import farthest_first
from g3p.sampling.solve_vectors import SolveVectors


@dataclass
class Adaptive(SolveVectors):
    """Like informed, but takes cases until none is more than `delta` from the sample.

    The distance between two cases is the number of parents that pass one and fail the other. The
    sample starts with a random case, and grows by the case that is farthest from it.

    Args:
        parent_rate: The fraction of the population that runs on all cases, to measure distances.
        interval: The number of generations from one such measurement to the next.
        delta: The greatest distance that may be left between a case and its nearest in the sample.
            At 0 the sample has one of each set of synonymous cases.

    Example:
        >>> from types import SimpleNamespace
        >>> import numpy as np
        >>> errors = np.array([[0, 0, 0, 1], [1, 1, 1, 0]])  # Cases 0, 1 and 2 are synonymous.
        >>> context = SimpleNamespace(
        ...     generation=0, case_count=4, population_size=2, rng=np.random.default_rng(0),
        ...     evaluate=lambda individuals, cases: errors[np.ix_(individuals, cases)],
        ... )
        >>> sample = Adaptive(parent_rate=1).sample(context).tolist()
        >>> len(sample), 3 in sample
        (2, True)
    """

    delta: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("delta", self.delta, least=0)

    def sample(self, context: SamplingContext) -> Indices:
        self.update_solves(context)
        return farthest_first(self.solves, context.case_count, context.rng, self.delta)
