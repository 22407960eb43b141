"""Checking and converting the arguments of `select`, for the built-in selectors."""

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Errors
from g3p._core.bounds import require_integer
from g3p.errors import InputError

# Larger errors, infinity among them, count as this one, so that sums stay finite.
MAX_ERROR = 1e200


def error_matrix(errors: ArrayLike, count: int) -> Errors:
    """Return the errors as a contiguous array of finite floats, with shape (individuals, cases).

    It may be the caller's own array, so it must not be changed. Raises InputError for an empty or
    ragged matrix, for a NaN, and for a `count` that is not an integer of at least 0.
    """
    require_integer("the number of parents", count, least=0)
    try:
        matrix = np.ascontiguousarray(errors, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"errors must be a matrix of numbers: {error}") from None
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(
            "errors must have a row for each individual and a column for each case, "
            f"at least one of each, but their shape is {matrix.shape}"
        )
    if matrix.min() >= -MAX_ERROR and matrix.max() <= MAX_ERROR:
        return matrix
    if np.isnan(matrix).any():
        individual, case = np.argwhere(np.isnan(matrix))[0]
        raise InputError(f"the error of individual {individual} on case {case} is NaN")
    return matrix.clip(-MAX_ERROR, MAX_ERROR)
