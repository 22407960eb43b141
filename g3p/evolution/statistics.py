"""What is recorded of each generation."""

from typing import NamedTuple

import numpy as np

from g3p._core.arrays import Errors
from g3p.selection.pools.groups import ErrorGroups


class Statistics(NamedTuple):
    """One row of a run's statistics. Errors are totals over this generation's sample."""

    generation: int  # From 0.
    executions: int  # Charged so far, this generation included.
    checks: int  # Executions spent so far on checking for a solution.
    sample_size: int
    best_error: float
    mean_error: float
    mean_size: float
    diversity: float


def behavioral_diversity(errors: Errors) -> float:
    """Return the number of distinct error vectors, as a share of the population."""
    return ErrorGroups(np.ascontiguousarray(errors)).count / len(errors)
