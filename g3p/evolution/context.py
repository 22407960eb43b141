"""What selectors, samplers and callbacks are told about a generation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Errors, Indices
from g3p.errors import InputError
from g3p.evolution.evaluation import Evaluation
from g3p.problems.cases import Cases
from g3p.problems.outputs import Answer, OutputMatrix
from g3p.protocols import Representation

_Array = TypeVar("_Array", bound=np.ndarray)


@dataclass(frozen=True, eq=False)
class Generation:
    """A population, and the facts about it that need no evaluation."""

    representation: Representation[Any]
    population: Any
    number: int
    ages: Indices
    parents: Indices
    train: Cases

    def observe(self, individuals: Indices, cases: Indices) -> OutputMatrix:
        outputs = self.representation.observe(self.population, individuals, cases)[1]
        if outputs is None:
            raise InputError("there are no outputs to read, as an evaluator gives only errors")
        return outputs


class _Individuals:
    def __init__(self, generation: Generation) -> None:
        self._generation = generation
        self.generation, self.train = generation.number, generation.train

    @cached_property
    def sizes(self) -> Indices:
        return _read_only(self._generation.representation.sizes(self._generation.population))

    @property
    def ages(self) -> Indices:
        return _read_only(self._generation.ages)

    @property
    def parents(self) -> Indices:
        return _read_only(self._generation.parents)

    @cached_property
    def programs(self) -> Sequence[str]:
        return self._generation.representation.programs(self._generation.population)


class Context(_Individuals):
    """An evaluated generation, as a selector or a callback gets it. Its arrays are read-only.

    Texts and outputs are made when they are first read, and cost no budget. A context that is kept
    stays valid, and keeps its population in memory.

    Attributes:
        generation: Its number, from 0.
        errors: `errors[individual, column]`, the matrix that the selector gets.
        cases: For each column, the number of its training case.
        train: All the training cases.
        sizes: Each individual's size, in non-terminal nodes or genes.
        ages: 0 for an individual that is new, and otherwise one more than its oldest parent's.
        parents: Shape (individuals, 2): rows of the generation before, and -1 for none. The first
            gave the root. An elite is its own first parent.
        programs: Each individual's text.
        outputs: `outputs[individual][column]` is a tuple, or None if that execution failed.
            `outputs.counts[individual, column]` says how many individuals gave the same there.

    Example:
        >>> import g3p
        >>> seen = []
        >>> _ = g3p.run("gcd", population=20, generations=3, seed=1, callback=seen.append)
        >>> [(context.errors.shape, int(context.ages.max())) for context in seen]
        [((20, 10), 0), ((20, 10), 1), ((20, 10), 2)]
    """

    def __init__(
        self,
        generation: Generation,
        cases: Indices,
        errors: Errors,
        outputs: OutputMatrix | None = None,
    ) -> None:
        super().__init__(generation)
        self.cases, self.errors, self._outputs = _read_only(cases), _read_only(errors), outputs
        self._were_outputs_read = False

    @property
    def outputs(self) -> OutputMatrix:
        if self._outputs is None:
            self._outputs = self._generation.observe(np.arange(len(self.errors)), self.cases)
        self._were_outputs_read = True
        return self._outputs


def were_outputs_read(context: Context) -> bool:
    return context._were_outputs_read


class SamplerContext(_Individuals):
    """Implements `g3p.protocols.SamplingContext`."""

    def __init__(
        self, generation: Generation, evaluation: Evaluation[Any], rng: np.random.Generator
    ) -> None:
        super().__init__(generation)
        self._evaluation, self.rng = evaluation, rng
        self.population_size, self.case_count = evaluation.shape
        self.is_fit = getattr(generation.representation, "is_fit", False)

    def evaluate(self, individuals: ArrayLike, cases: ArrayLike) -> Errors:
        return self._evaluation.evaluate(individuals, cases)

    @cached_property
    def outputs(self) -> Sequence[list[Answer]]:
        return _OutputsOnEveryCase(self._generation, self.population_size, self.case_count)


class _OutputsOnEveryCase(Sequence[list[Answer]]):
    """Runs only the individuals that are asked for."""

    def __init__(self, generation: Generation, individuals: int, cases: int) -> None:
        self._generation, self._cases = generation, np.arange(cases)
        self._rows: list[list[Answer] | None] = [None] * individuals

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return [self[each] for each in range(len(self))[row]]
        if self._rows[row] is None:
            only = np.array([row % len(self)], np.int64)
            self._rows[row] = self._generation.observe(only, self._cases)[0]
        return self._rows[row]


def _read_only(array: _Array) -> _Array:
    view = array.view()
    view.flags.writeable = False
    return view
