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

    `delta` counts parents. At 0 the sample has one of each set of synonymous cases.
    """

    delta: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("delta", self.delta, least=0)

    def sample(self, context: SamplingContext) -> Indices:
        self.update_solves(context)
        return farthest_first(self.solves, context.case_count, context.rng, self.delta)
