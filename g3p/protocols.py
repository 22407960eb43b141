"""The interfaces between the parts of a run.

The generation loop knows a `Sampler`, a `Selector` and a `Representation`, each of which works on
a whole population per call. Derivation trees only make text, and a `Language` gives it a meaning.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

import numpy as np

from g3p._core.arrays import Errors, Indices, NamedArrays

if TYPE_CHECKING:
    from g3p._core.program_texts import ProgramTexts
    from g3p._core.threads import ThreadPool
    from g3p.problems.cases import Cases
    from g3p.problems.outputs import Answer, OutputMatrix

Population = TypeVar("Population")
Observation: TypeAlias = "tuple[Errors, OutputMatrix | None]"  # An evaluator gives no outputs.

NO_PARENT = -1

# The fraction of a first generation that copies of the `start_from` programs fill: enough to be
# chosen by any selector, with most of the variety left.
SEEDED_FRACTION = 0.1


def seeded_count(seeds: int, size: int) -> int:
    """Return how many of a first generation's first rows are copies of that many seeds."""
    return max(seeds, round(SEEDED_FRACTION * size)) if seeds else 0


class _Individuals(Protocol):
    """What every context says of a generation. `g3p.Context` describes each attribute."""

    @property
    def generation(self) -> int: ...
    @property
    def train(self) -> "Cases": ...
    @property
    def sizes(self) -> Indices: ...
    @property
    def ages(self) -> Indices: ...
    @property
    def parents(self) -> Indices: ...
    @property
    def programs(self) -> Sequence[str]: ...


class SelectionContext(_Individuals, Protocol):
    """What a selector may ask for: `g3p.Context`."""

    @property
    def errors(self) -> Errors: ...
    @property
    def cases(self) -> Indices: ...
    @property
    def outputs(self) -> "OutputMatrix": ...


class SamplingContext(_Individuals, Protocol):
    """The facts and services that a sampler gets in one generation."""

    @property
    def outputs(self) -> "Sequence[list[Answer]]":
        """`outputs[individual][case]`, on every training case. Reading them costs no budget."""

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
        """Run those individuals on those cases, and charge the executions to the budget.

        Args:
            individuals: Row numbers in the population.
            cases: Numbers of training cases.

        Returns:
            `errors[individual, case]`, which is 0 exactly where a case passes.
        """


class Sampler(Protocol):
    """Chooses the training cases on which each generation is evaluated.

    A sampler keeps its state in instance attributes, and resets it at generation 0. It may also
    have `cost(case_count, population_size) -> Fraction`, the mean executions a generation. A run
    then has at most `budget // cost` generations.
    """

    def sample(self, context: SamplingContext) -> Indices:
        """Return the numbers of this generation's cases: at least one, and none twice.

        Args:
            context: The generation's number, sizes and random generator, and a way to evaluate.
        """


class Selector(Protocol):
    """Picks the parents of the next generation from the errors of this one.

    If `select` also has a parameter named `context`, that gets a `SelectionContext`.
    """

    def select(self, errors: Errors, count: int, rng: np.random.Generator) -> Indices:
        """Return the row numbers of the parents. A row may be chosen more than once.

        An array of shape `((count + 1) // 2, 2)` says who mates with whom.

        Args:
            errors: `errors[individual, case]` on this generation's cases. Do not modify it.
            count: The number of parents to choose.
            rng: The only source of randomness to use, so that the seed fixes the run.
        """


class ContextSelector(Protocol):
    def select(
        self, errors: Errors, count: int, rng: np.random.Generator, context: Any
    ) -> Indices: ...


AnySelector: TypeAlias = Selector | ContextSelector


class Representation(Protocol[Population]):
    """Creates, evaluates, varies and prints programs, a whole population per call.

    A representation is bound to one problem, and case numbers refer to its training cases.
    A population is opaque to the loop and never changes; one program is a population of one.

    The members from `breed` on are optional: see `g3p.evolution.defaults`. One that lacks `breed`
    has `vary(population, parents, elites, rng)`, which gives the elites and a child a parent.
    One that fits its programs to noisy cases, so that hardly any error is 0, has a true `is_fit`.
    """

    @property
    def suffix(self) -> str:
        """The file extension of an exported program, such as `.py`."""

    def check(self) -> None:
        """Raise InputError before a run if no program can work; warn of likely mistakes."""

    def create(self, size: int, rng: np.random.Generator) -> Population:
        """Return `size` random individuals: a first generation."""

    def evaluate(self, population: Population, individuals: Indices, cases: Indices) -> Errors:
        """Return `errors[individual, case]` for those individuals on those cases."""

    def count_passes(self, population: Population, individuals: Indices, cases: Indices) -> Indices:
        """Return how many cases, in order, each individual passes before its first failure."""

    def sizes(self, population: Population) -> Indices:
        """Return each individual's size in the representation's unit, such as nodes or genes."""

    def take(self, population: Population, individual: int) -> Population:
        """Return that individual as a population of one."""

    def join(self, populations: Sequence[Population]) -> Population:
        """Return their individuals, in order, as one population. For archives and immigrants."""

    def simplify(self, program: Population) -> Population:
        """Return a program that is no larger and, like this one, passes every training case."""

    def passes_test(self, program: Population) -> bool | None:
        """Return whether the program passes every test case; None if the problem has none."""

    def export(self, program: Population) -> str:
        """Return the program in the form that the user gets, such as a standalone module."""

    def text(self, program: Population) -> str:
        """Return the program exactly as it evolved, in a form that a run can start from."""

    def pack(self, population: Population) -> NamedArrays:
        """Return the population as named arrays, for a checkpoint."""

    def unpack(self, arrays: NamedArrays) -> Population:
        """Rebuild a population from `pack`'s arrays. Raise InputError if they are damaged."""

    def fallbacks(self) -> int:
        """Return how many programs given to `evaluate` so far did not run in compiled code."""

    def breed(
        self,
        population: Population,
        parents: Indices,
        count: int,
        elites: Indices,
        rng: np.random.Generator,
    ) -> tuple[Population, Indices]:
        """Return the elites unchanged and then `count` children, and each one's two parents.

        `parents` is what the selector returned: a mating pool of `count` rows, or pairs.
        """

    def programs(self, population: Population) -> Sequence[str]:
        """Return every individual's `text`."""

    def observe(self, population: Population, individuals: Indices, cases: Indices) -> Observation:
        """Return what `evaluate` does, and the outputs."""

    def observe_train(self, program: Population) -> "Observation | None":
        """Observe the program as it is exported on every training case, if `observe` differs."""

    def observe_test(self, program: Population) -> "Observation | None":
        """Observe the program on every test case. Return None if the problem has none."""

    def failure(self, population: Population, individual: int, case: int) -> str | None:
        """Return why that execution fails, if it does."""

    @property
    def seeds(self) -> Sequence[object]:
        """The programs to start from, which are the first rows of what `create` returns."""

    @property
    def shape_weights(self) -> Sequence[int]:
        """Each shape's share of a run. Each gets attempts of its own. It may be empty."""

    def create_shape(self, size: int, rng: np.random.Generator, shape: int) -> Population:
        """Return `size` random individuals of that shape, which `breed` then keeps."""


class Scorer(Protocol):
    """Scores program texts on one fixed set of cases.

    `programs` holds indices into `texts`, and `cases` holds case numbers.
    """

    @property
    def fallbacks(self) -> int:
        """How many of the programs given to `errors` so far did not run in compiled code."""

    def errors(self, texts: "ProgramTexts", programs: Indices, cases: Indices, /) -> Errors:
        """Return `errors[program, case]`: finite, and 0 exactly where a case passes."""

    def count_passes(self, texts: "ProgramTexts", programs: Indices, cases: Indices, /) -> Indices:
        """Return how many cases, in order, each program passes before its first failure."""

    def observe(self, texts: "ProgramTexts", programs: Indices, cases: Indices, /) -> Observation:
        """Return what `errors` does, and the outputs."""

    def failure(self, texts: "ProgramTexts", program: int, case: int, /) -> str | None:
        """Return why that execution fails, if it does."""


class Language(Protocol):
    """Gives a program's text its meaning: Python in the sandbox, or a user's evaluator."""

    @property
    def suffix(self) -> str:
        """The file extension of an exported program, such as `.py`."""

    def scorer(self, cases: "Cases", thread_pool: "ThreadPool") -> Scorer:
        """Return a scorer for those cases, which may divide its work among the threads."""

    def export(self, program: str) -> str:
        """Return the program in the form that the user gets, such as a standalone module."""
