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

    The best error and the deviation are both the population's (`static`), both the survivors'
    (`dynamic`), or the survivors' best with the population's deviation (`semi-dynamic`).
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
    """One for each case."""
    by_case = errors.T.copy()
    by_case -= _medians(by_case)[:, np.newaxis]
    return _medians(np.abs(by_case, out=by_case))


def _medians(rows: Errors) -> Errors:
    """Sorts each row in place, which is several times faster than `np.median`."""
    rows.sort(axis=1)
    length = rows.shape[1]
    return (rows[:, (length - 1) // 2] + rows[:, length // 2]) / 2
