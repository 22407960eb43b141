"""Solve vectors: for each case, which of some individuals pass it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors
from g3p._core.bitsets import BitSets, pack_rows
from g3p._core.bounds import require_fraction, require_integer
from g3p.protocols import SamplingContext
from g3p.sampling.sizes import share_of


@dataclass
class SolveVectors:
    """The base of the samplers that learn from parents which cases are alike.

    `solves` has a row of bits for each case, with bit i set if the i-th sampled parent passed it.
    Cases with equal rows are synonymous. Checkpoints store it under that name.
    """

    parent_rate: float = 0.01
    interval: int = 10
    solves: BitSets = field(
        default_factory=lambda: np.empty((0, 0), np.uint64), init=False, repr=False, compare=False
    )

    def __post_init__(self) -> None:
        require_fraction("parent_rate", self.parent_rate)
        require_integer("interval", self.interval)

    def update_solves(self, context: SamplingContext) -> None:
        """Once in each interval, run random parents on all cases: Algorithm 2, lines 1 to 5."""
        if context.generation % self.interval == 0 or len(self.solves) != context.case_count:
            count = share_of(context.population_size, self.parent_rate)
            parents = context.rng.choice(context.population_size, count, replace=False)
            errors = context.evaluate(parents, np.arange(context.case_count, dtype=np.int64))
            self.solves = pack_rows(
                _passes(np.transpose(errors), getattr(context, "is_fit", False))
            )


def _passes(errors: Errors, is_fit: bool) -> NDArray[np.bool_]:
    """Return `passes[case, parent]`.

    No fitted formula is exact on a noisy case, so there the better half of the parents passes.
    """
    passes: NDArray[np.bool_] = errors <= (
        np.median(errors, axis=1, keepdims=True) if is_fit else 0
    )
    return passes
