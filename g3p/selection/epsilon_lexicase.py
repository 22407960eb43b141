"""Epsilon-lexicase selection, for errors that are seldom exactly equal."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Errors, Indices
from g3p.errors import InputError
from g3p.selection.lexicase import Lexicase, LexicaseLoop
from g3p.selection.matrix import error_matrix
from g3p.selection.pools.dynamic import DynamicPool
from g3p.selection.pools.pool import Pool

Mode = Literal["static", "semi-dynamic", "dynamic"]


@dataclass
class EpsilonLexicase:
    """Lexicase that keeps errors within the case's median absolute deviation of the best.

    That deviation is the case's epsilon.

    Args:
        mode: Where the best error and epsilon come from. `static` takes both from the population,
            and `dynamic` both from the survivors. `semi-dynamic` takes the survivors' best error
            and the population's epsilon.

    Example:
        >>> errors = [[1.0], [1.5], [3.0], [5.0], [9.0]]  # The median is 3, and epsilon is 2.
        >>> parents = EpsilonLexicase().select(errors, 1000, np.random.default_rng(0))
        >>> np.unique(parents).tolist()
        [0, 1, 2]
    """

    mode: Mode = "semi-dynamic"

    def __post_init__(self) -> None:
        if self.mode not in get_args(Mode):
            raise InputError(f"mode must be {' or '.join(get_args(Mode))}, not {self.mode!r}")

    def select(self, errors: ArrayLike, count: int, rng: np.random.Generator) -> Indices:
        matrix = error_matrix(errors, count)
        epsilons = median_absolute_deviations(matrix)
        if self.mode == "static":
            return Lexicase().select(matrix - matrix.min(axis=0) > epsilons, count, rng)
        pool = DynamicPool(matrix, epsilons) if self.mode == "dynamic" else Pool(matrix, epsilons)
        return LexicaseLoop(pool, rng).select(count)


def median_absolute_deviations(errors: Errors) -> Errors:
    """Return the median absolute deviation of each case's errors, with shape (cases,)."""
    by_case = errors.T.copy()
    by_case -= _medians(by_case)[:, np.newaxis]
    return _medians(np.abs(by_case, out=by_case))


def _medians(rows: Errors) -> Errors:
    """Return each row's median. Sorting in place is several times faster than `np.median`."""
    rows.sort(axis=1)
    length = rows.shape[1]
    return (rows[:, (length - 1) // 2] + rows[:, length // 2]) / 2
