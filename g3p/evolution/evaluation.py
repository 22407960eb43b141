"""One generation's evaluations, and what the budget is charged for them."""

from dataclasses import dataclass
from typing import Generic

import numpy as np
from numpy.typing import ArrayLike

from g3p._core.arrays import Errors, Indices
from g3p.errors import InputError
from g3p.problems.outputs import OutputMatrix
from g3p.protocols import Population, Representation


class BudgetSpent(BaseException):
    """Ends the run from inside a sampler, so no `except Exception` there may catch it."""


@dataclass(frozen=True)
class _Block:
    """The errors of some individuals on some cases, both in ascending order."""

    individuals: Indices
    cases: Indices
    errors: Errors


class Evaluation(Generic[Population]):
    """Runs a population, of `shape[0]` individuals, on some of the `shape[1]` training cases.

    No individual is run, or charged, twice on one case. Individuals that have been run on the same
    cases share a block of errors, so memory is in proportion to the executions charged.
    """

    def __init__(
        self,
        representation: Representation[Population],
        population: Population,
        shape: tuple[int, int],
        allowance: int,
    ) -> None:
        self.shape = shape
        self.executions = 0
        self.programs = 0  # Handed to the representation, counting each time.
        self.fallbacks = 0  # Those of them that did not run in compiled code.
        self._representation, self._population = representation, population
        self._allowance = allowance
        self._blocks: dict[int, _Block] = {}
        self._block_of = np.zeros(self.shape[0], np.int64)  # 0: not run yet.

    def evaluate(self, individuals: ArrayLike, cases: ArrayLike) -> Errors:
        """Return `errors[individual, case]` in the order asked for, and charge the budget."""
        rows, row_order = _distinct(individuals, self.shape[0], "individuals")
        columns, column_order = _distinct(cases, self.shape[1], "cases")
        errors = self._errors(rows, columns, remember=True)
        return errors[np.ix_(row_order, column_order)]

    def evaluate_everyone(
        self, cases: Indices, with_outputs: bool = False
    ) -> tuple[Errors, OutputMatrix | None]:
        """Return everyone's errors on distinct cases. This is the generation's last evaluation.

        The outputs come too if they are wanted, unless some of the errors were known already.
        """
        everyone = np.arange(self.shape[0])
        if not self._blocks:
            return self._run(everyone, cases, with_outputs)
        ascending = np.sort(cases)
        errors = self._errors(everyone, ascending, remember=False)
        return errors.take(np.searchsorted(ascending, cases), axis=1), None

    def _errors(self, individuals: Indices, cases: Indices, remember: bool) -> Errors:
        errors = np.empty((len(individuals), len(cases)))
        numbers = self._block_of[individuals]
        for number in sorted(set(numbers.tolist())):
            members = numbers == number
            block = self._extended(number, individuals[members], cases)
            errors[members] = block.errors[:, np.searchsorted(block.cases, cases)]
            if remember:
                self._replace(number, block)
        return errors

    def _extended(self, number: int, individuals: Indices, cases: Indices) -> _Block:
        """Return a block for those members of one, run on whichever of the cases it lacks."""
        if not number:
            return _Block(individuals, cases, self._run(individuals, cases)[0])
        block = self._blocks[number]
        known = block.errors[np.searchsorted(block.individuals, individuals)]
        missing = cases[np.isin(cases, block.cases, assume_unique=True, invert=True)]
        places = np.searchsorted(block.cases, missing)
        errors = np.insert(known, places, self._run(individuals, missing)[0], axis=1)
        return _Block(individuals, np.insert(block.cases, places, missing), errors)

    def _replace(self, old: int, block: _Block) -> None:
        new = next(reversed(self._blocks), 0) + 1
        self._blocks[new] = block
        self._block_of[block.individuals] = new
        if old and old not in self._block_of:
            del self._blocks[old]

    def _run(
        self, individuals: Indices, cases: Indices, with_outputs: bool = False
    ) -> tuple[Errors, OutputMatrix | None]:
        if not len(cases):
            return np.empty((len(individuals), 0)), None
        if self.executions + len(individuals) * len(cases) > self._allowance:
            raise BudgetSpent
        self.executions += len(individuals) * len(cases)
        self.programs += len(individuals)
        before = self._representation.fallbacks()
        if with_outputs:
            found = self._representation.observe(self._population, individuals, cases)
        else:
            found = self._representation.evaluate(self._population, individuals, cases), None
        self.fallbacks += self._representation.fallbacks() - before
        return found


def _distinct(numbers: ArrayLike, count: int, what: str) -> tuple[Indices, Indices]:
    """Return the distinct numbers, sorted, and the index among them of each one given."""
    try:
        array = np.asarray(numbers)
    except ValueError:
        array = np.asarray(None)
    are_integers = array.ndim == 1 and (array.dtype.kind in "iu" or not len(array))
    if not are_integers or (len(array) and not 0 <= array.min() <= array.max() < count):
        raise InputError(
            f"evaluate takes its {what} as a flat list of whole numbers "
            f"from 0 to {count - 1}, not {np.array2string(array, threshold=10)}"
        )
    distinct, places = np.unique(array.astype(np.int64), return_inverse=True)
    return distinct, places
