"""Samplers pick each generation's cases. Each built-in one has the module of its name."""

from typing import Protocol

import numpy as np

from g3p._core.arrays import Errors, Indices


class SamplingContext(Protocol):
    """What a sampler may know and do in one generation."""

    @property
    def generation(self) -> int:
        """Counted from 0."""

    @property
    def case_count(self) -> int:
        """The number of training cases."""

    @property
    def population_size(self) -> int:
        """The number of individuals."""

    @property
    def rng(self) -> np.random.Generator:
        """This generation's only source of randomness."""

    def evaluate(self, individuals: Indices, cases: Indices) -> Errors:
        """errors[individual, case], 0 exactly where a case passes. Charged to the budget."""


class Sampler(Protocol):
    """A sampler keeps its memory in instance attributes, and resets it at generation 0.

    It may also have `cost(case_count, population_size) -> Fraction`, the mean executions a
    generation. A run then has at most `budget // cost` generations.
    """

    def sample(self, context: SamplingContext) -> Indices:
        """This generation's case numbers: at least one, and none twice."""
