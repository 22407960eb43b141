"""The array types that cross module boundaries."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# errors[individual, case]: finite, never negative, and 0 exactly where the case passes.
Errors: TypeAlias = NDArray[np.float64]
# Row numbers in a population, or case numbers in the training set.
Indices: TypeAlias = NDArray[np.int64]
# What a checkpoint stores.
NamedArrays: TypeAlias = dict[str, NDArray[Any]]


def offsets_of(sizes: Sequence[int] | Indices) -> Indices:
    """Return the start of each item when items of those sizes lie end to end, then the total."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets
