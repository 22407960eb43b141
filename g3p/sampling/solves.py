"""Solve vectors: for each case, which of some individuals pass it."""

import numpy as np

from g3p.sampling import SamplingContext
from g3p.sampling.sizes import share_of
from g3p.selection.bitsets import BitSets, pack_rows


def no_solves() -> BitSets:
    return np.empty((0, 0), np.uint64)


def current_solves(
    solves: BitSets, context: SamplingContext, parent_rate: float, interval: int
) -> BitSets:
    """The solve vectors to use now: lines 1 to 5 of the paper's Algorithm 2.

    Every `interval` generations, a random share of the population is run on all cases. In between,
    the vectors stay as they are.
    """
    if context.generation % interval != 0 and len(solves) == context.case_count:
        return solves
    parent_count = share_of(context.population_size, parent_rate)
    parents = context.rng.choice(context.population_size, parent_count, replace=False)
    errors = context.evaluate(parents, np.arange(context.case_count, dtype=np.int64))
    return pack_rows(np.transpose(errors) == 0)
