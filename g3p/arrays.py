"""Names for the array types that cross module boundaries."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# errors[individual, case]: finite, never negative, and 0 exactly where the case passes.
Errors: TypeAlias = NDArray[np.float64]
# Row numbers in a population, or case numbers in the training set.
Indices: TypeAlias = NDArray[np.int64]
# What a checkpoint stores.
NamedArrays: TypeAlias = dict[str, NDArray[Any]]
