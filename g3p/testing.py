"""The contract that every sampler and selector keeps, as checks to run on your own.

Each check returns quietly, or raises an AssertionError that says what is wrong. None needs pytest.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.errors import InputError
from g3p.evolution.context import Generation
from g3p.protocols import Representation, Sampler, Selector
from g3p.registry import Catalog, checked_cases, checked_cost, checked_parents, spec_of
from g3p.registry.decorators import id_of
from g3p.registry.specs import strategy_name
from g3p.registry.strategy_state import UnsaveableError, restore, snapshot

__all__ = ["check_sampler", "check_selector"]

_Strategy = TypeVar("_Strategy")
_FAILED_EXECUTION = 2e12
_GENERATIONS = 25


def check_selector(selector: str | Selector, *, plugins: Sequence[str | Path] = ()) -> None:
    """Check that a selector keeps the contract, and raise AssertionError if not.

    It must return the parents asked for on any error matrix, leave the matrix alone, take its
    randomness from `rng` only, and survive a checkpoint.

    Args:
        selector: A SPEC, or an object with a `select` method.
        plugins: Files that define the selector, as for `--plugin`.

    Example:
        >>> from g3p.testing import check_selector
        >>> class One:
        ...     def select(self, errors, count, rng):
        ...         return [0]
        >>> check_selector(One())
        Traceback (most recent call last):
        AssertionError: selector One returned 1 parents instead of 30 (asking for 30 from ...)
    """
    make = Catalog(plugins).selector
    _check_spec(make, selector)
    for description, errors in _matrices().items():
        for count in (1, len(errors), 2 * len(errors) + 1):
            with _trying(f"asking for {count} from {description}"):
                _check_runs(lambda: make(selector), _selecting(errors, count), generations=3)


def check_sampler(
    sampler: str | Sampler,
    *,
    plugins: Sequence[str | Path] = (),
    case_counts: Sequence[int] = (200, 53),
) -> None:
    """Check that a sampler keeps the contract, and raise AssertionError if not.

    It must return distinct cases, take its randomness from `context.rng` only, survive a
    checkpoint, start afresh at generation 0, and spend no more than any cost that it states.

    Args:
        sampler: A SPEC, or an object with a `sample` method.
        plugins: Files that define the sampler, as for `--plugin`.
        case_counts: The numbers of training cases to try.

    Example:
        >>> from g3p.testing import check_sampler
        >>> check_sampler("random:rate=0.1", case_counts=[50])
    """
    make = Catalog(plugins).sampler
    _check_spec(make, sampler)
    for cases in case_counts:
        for individuals, pass_rate in ((40, 0.5), (40, 0.0), (2, 1.0)):
            shape = (individuals, cases)
            with _trying(
                f"with {cases} cases and {individuals} individuals, {pass_rate:.0%} right"
            ):
                _check_runs(lambda: make(sampler), _sampling(shape, pass_rate), _GENERATIONS)
                _check_reset(lambda: make(sampler), shape, pass_rate)
                _check_cost(make(sampler), shape, pass_rate)


@contextmanager
def _trying(situation: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise AssertionError(f"{error} ({situation})") from error


def _require(holds: bool, strategy: object, cause: str) -> None:
    if not holds:
        raise InputError(f"{strategy_name(strategy)} {cause}")


def _check_spec(make: Callable[[Any], object], given: object) -> None:
    strategy = make(given)
    if id_of(type(strategy)):
        spec = spec_of(strategy)
        with _trying(f"rebuilding it from {spec}"):
            rebuilt = spec_of(make(spec))
            _require(rebuilt == spec, strategy, f"changes its options, to {rebuilt}")


def _check_runs(
    fresh: Callable[[], _Strategy], step: Callable[[_Strategy, int], list[int]], generations: int
) -> None:
    """Three runs must agree: one, its repeat, and one that is resumed before every generation."""
    first, repeat, resumed = fresh(), fresh(), fresh()
    spec = spec_of(first)
    expected = [step(first, generation) for generation in range(generations)]
    _require(
        spec_of(first) == spec,
        first,
        "changes its options as it runs: declare what it remembers with field(init=False)",
    )
    _require(
        [step(repeat, generation) for generation in range(generations)] == expected,
        first,
        "gives different results for the same seed: draw only from the generator that it is given, "
        "and share no memory between instances",
    )
    for generation in range(generations):
        _require(
            step(resumed, generation) == expected[generation],
            first,
            "gives different results after a resume: keep its memory in instance attributes",
        )
        resumed = _through_checkpoint(resumed, fresh())


def _through_checkpoint(old: _Strategy, new: _Strategy) -> _Strategy:
    try:
        restore(new, json.loads(json.dumps(snapshot(old))))
    except UnsaveableError as error:
        raise InputError(
            f"{strategy_name(old)} cannot be saved in a checkpoint, as {error}"
        ) from None
    return new


def _matrices() -> dict[str, Errors]:
    rng = np.random.default_rng(0)
    passes = rng.random((30, 10)) < 0.5
    return {
        "pass/fail errors": np.where(passes, 0.0, 1.0),
        "distances": rng.exponential(size=(30, 10)),
        "errors up to 2e12": rng.choice([0, 1e-3, 1, 1e12, _FAILED_EXECUTION], (30, 10)),
        "a population whose every execution fails": np.full((8, 5), _FAILED_EXECUTION),
        "a population that passes every case": np.zeros((8, 5)),
        "one individual": np.array([[0.0, 1.0, 2.0]]),
        "one case": np.array([[1.0], [0.0], [0.0], [2.0]]),
    }


def _selecting(errors: Errors, count: int) -> Callable[[Selector, int], list[int]]:
    def step(selector: Selector, generation: int) -> list[int]:
        rng = np.random.default_rng(generation)
        return list(checked_parents(selector, errors, count, rng))

    return step


class _ErrorTable:
    """As much of a representation as a generation needs. A population is its own error matrix."""

    def evaluate(self, population: Errors, individuals: Indices, cases: Indices) -> Errors:
        return population[np.ix_(individuals, cases)]

    def fallbacks(self) -> int:
        return 0


def _generation(
    shape: tuple[int, int], pass_rate: float, number: int, seed: int = 0
) -> Generation[Errors]:
    rng = np.random.default_rng([seed, number])
    errors = np.where(rng.random(shape) < pass_rate, 0, rng.choice([1, _FAILED_EXECUTION], shape))
    table = cast(Representation[Errors], _ErrorTable())
    return Generation(table, errors, number, shape, rng, allowance=errors.size)


def _sampling(
    shape: tuple[int, int], pass_rate: float, seed: int = 0
) -> Callable[[Sampler, int], list[int]]:
    def step(sampler: Sampler, generation: int) -> list[int]:
        return list(checked_cases(sampler, _generation(shape, pass_rate, generation, seed)))

    return step


def _check_reset(fresh: Callable[[], Sampler], shape: tuple[int, int], pass_rate: float) -> None:
    used, new = fresh(), fresh()
    earlier, step = _sampling(shape, 0.5, seed=1), _sampling(shape, pass_rate)
    for generation in range(3):
        earlier(used, generation)
    _require(
        all(step(used, generation) == step(new, generation) for generation in range(_GENERATIONS)),
        used,
        "remembers an earlier run: reset its memory at generation 0",
    )


def _check_cost(sampler: Sampler, shape: tuple[int, int], pass_rate: float) -> None:
    individuals, cases = shape
    cost = checked_cost(sampler, cases, individuals)
    if cost is None:
        return
    spent = 0
    for number in range(_GENERATIONS):
        generation = _generation(shape, pass_rate, number)
        generation.evaluate_everyone(checked_cases(sampler, generation))
        spent += generation.executions
    # A cost is a mean, so a sampler may be ahead of it by one whole evaluation, as in a run.
    _require(
        spent <= cost * _GENERATIONS + individuals * cases,
        sampler,
        f"states a cost of {float(cost):g} a generation, but spends {spent / _GENERATIONS:g}",
    )
