"""A fixed part of the cases that stands for them all."""

import math

import numpy as np

from g3p._core.arrays import Indices

_GOLDEN_RATIO = (1 + 5**0.5) / 2


def spaced_rows(count: int, limit: int) -> Indices:
    """Return at most `limit` of `count` rows: one from each of as many equal stretches.

    Their places have no period, as labels may take turns, or inputs run through a grid.
    """
    step = math.ceil(count / limit)
    starts = np.arange(0, count, step, dtype=np.int64)
    shifts = np.arange(len(starts)) * _GOLDEN_RATIO % 1 * step
    return np.minimum(starts + shifts.astype(np.int64), count - 1)
