"""Selectors turn an error matrix into parents. Each built-in one has the module of its name."""

from typing import Protocol

import numpy as np

from g3p._core.arrays import Errors, Indices


class Selector(Protocol):
    def select(self, errors: Errors, count: int, rng: np.random.Generator) -> Indices:
        """The row numbers of `count` parents, from errors[individual, case], which stays as it is.

        All randomness comes from `rng`.
        """
