"""The roles that the parts of a run play for each other.

The generation loop knows a `Sampler`, a `Selector` and a `Representation`, each of which works on
a whole population per call. Derivation trees only make text, and a `Language` gives it a meaning.
"""

from typing import TYPE_CHECKING, Protocol, TypeVar

import numpy as np

from g3p._core.arrays import Errors, Indices, NamedArrays

if TYPE_CHECKING:
    from g3p._core.program_texts import ProgramTexts
    from g3p._core.threads import ThreadPool
    from g3p.problems.cases import Cases

Population = TypeVar("Population")

# The share of a first generation that copies of the `start_from` programs fill: enough to be
# chosen by any selector, with most of the variety left.
SEEDED_FRACTION = 0.1


class SamplingContext(Protocol):
    """What a sampler may know and do in one generation."""

    @property
    def generation(self) -> int:
        """The number of this generation, counted from 0."""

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


class Selector(Protocol):
    """Picks the parents of the next generation from the errors of this one."""

    def select(self, errors: Errors, count: int, rng: np.random.Generator) -> Indices:
        """The row numbers of `count` parents, from errors[individual, case], which stays as it is.

        All randomness comes from `rng`.
        """


class Representation(Protocol[Population]):
    """Creates, evaluates, varies and prints programs, a whole population per call.

    A representation is bound to one problem, and case numbers refer to its training cases.
    A population is opaque to the loop and never changes; one program is a population of one.
    """

    @property
    def suffix(self) -> str:
        """The file extension of an exported program, such as `.py`."""

    def check(self) -> None:
        """Before a run: raise InputError if no program can work, and warn of likely mistakes."""

    def create(self, size: int, rng: np.random.Generator) -> Population:
        """Return `size` random individuals: a first generation."""

    def evaluate(self, population: Population, individuals: Indices, cases: Indices) -> Errors:
        """The error of each of those individuals on each of those cases."""

    def count_passes(self, population: Population, individuals: Indices, cases: Indices) -> Indices:
        """How many of the cases, in that order, each individual passes before its first failure."""

    def vary(
        self, population: Population, parents: Indices, elites: Indices, rng: np.random.Generator
    ) -> Population:
        """The next generation: the elites unchanged, then as many children as there are parents."""

    def sizes(self, population: Population) -> Indices:
        """The size of each individual, in the representation's own unit."""

    def take(self, population: Population, individual: int) -> Population:
        """Return that individual as a population of one."""

    def simplify(self, program: Population) -> Population:
        """A program that is no larger and, like this one, passes every training case."""

    def passes_test(self, program: Population) -> bool | None:
        """Whether it passes every test case; None if the problem has none."""

    def export(self, program: Population) -> str:
        """Return the program in the form that the user gets, such as a standalone module."""

    def text(self, program: Population) -> str:
        """The program exactly as it evolved, which another run can start from."""

    def pack(self, population: Population) -> NamedArrays:
        """The population as arrays, for a checkpoint."""

    def unpack(self, arrays: NamedArrays) -> Population:
        """The inverse of `pack`. Raises InputError if the arrays are not a population."""

    def fallbacks(self) -> int:
        """How many of the programs given to `evaluate` so far did not run in compiled code."""


class Scorer(Protocol):
    """Scores programs on one set of cases. Both are given by their numbers."""

    @property
    def fallbacks(self) -> int:
        """How many of the programs given to `errors` so far did not run in compiled code."""

    def errors(self, texts: "ProgramTexts", programs: Indices, cases: Indices) -> Errors:
        """`errors[program, case]`: finite, and 0 for a pass."""

    def count_passes(self, texts: "ProgramTexts", programs: Indices, cases: Indices) -> Indices:
        """How many of the cases, in order, each program passes before its first failure."""


class Language(Protocol):
    """What a program's text means: Python in the sandbox, or whatever an evaluator says."""

    @property
    def suffix(self) -> str:
        """The file extension of an exported program, such as `.py`."""

    def scorer(self, cases: "Cases", thread_pool: "ThreadPool") -> Scorer:
        """Prepare to score programs on those cases, sharing the work among the threads."""

    def export(self, program: str) -> str:
        """Return the program in the form that the user gets, such as a standalone module."""
