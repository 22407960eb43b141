"""The contract that every sampler, selector and operator keeps, as checks to run on your own.

Each check returns quietly, or raises an AssertionError that says what is wrong. None needs pytest.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.textfiles import read_text
from g3p.errors import InputError
from g3p.evolution.context import Context, Generation, SamplerContext
from g3p.evolution.evaluation import Evaluation
from g3p.grammar import Grammar, parse_grammar
from g3p.problems.cases import Cases
from g3p.problems.outputs import Keys, OutputMatrix, key_of
from g3p.protocols import NO_PARENT, AnySelector, Observation, Representation, Sampler
from g3p.registry import (
    Catalog,
    checked_cases,
    checked_cost,
    checked_parents,
    checked_tree,
    spec_of,
)
from g3p.registry.decorators import Kind, id_of
from g3p.registry.specs import strategy_name
from g3p.registry.strategy_state import UnsaveableError, restore, snapshot
from g3p.trees.operators.initialization import Initializer
from g3p.trees.options import TreeOptions
from g3p.trees.own_operators import first_generation, next_generation
from g3p.trees.tree import TreeGrammar

__all__ = ["check_initializer", "check_sampler", "check_selector", "check_variation"]

_Strategy = TypeVar("_Strategy")
_FAILED_EXECUTION = 2e12
_GENERATIONS = 25
_TREES = 40
_INPUTS = 3  # For a grammar that counts the cases' inputs.
_GRAMMARS = {
    "a grammar of expressions": "<e> ::= (<e> + <e>) | abs(<e>) | in0 | 1",
    "a grammar of statements": (
        "<program> ::= <block>\n"
        "<block> ::= <line> | <line>{::}<block>\n"
        "<line> ::= res0 = <e> | if <e> > <e>:{:<block>:}\n"
        "<e> ::= <e> - <digit> | in0\n"
        "<digit> ::= 1 | 2"
    ),
    "a grammar with one program": "<p> ::= res0 = 1",
}


def check_selector(selector: str | AnySelector, *, plugins: Sequence[str | Path] = ()) -> None:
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


def check_variation(
    variation: object, *, grammar: str | Path | None = None, plugins: Sequence[str | Path] = ()
) -> None:
    """Check that a variation keeps the contract, and raise AssertionError if not.

    It must return a tree of the start symbol for any two parents, take its randomness from `rng`
    only, and survive a checkpoint.

    Args:
        variation: A SPEC, or an object with a `vary` method.
        grammar: A BNF file or text, for an operator that needs its rules. By default it gets
            several small grammars, one of them with a single program.
        plugins: Files that define the variation, as for `--plugin`.

    Example:
        >>> from g3p.testing import check_variation
        >>> class LastNode:
        ...     def vary(self, parent, mate, rng):
        ...         return parent.nodes()[-1]
        >>> check_variation(LastNode())
        Traceback (most recent call last):
        AssertionError: variation LastNode returned a wrong tree: a Tree of <program> is needed, ...
    """
    _check_operator("variation", variation, grammar, plugins)


def check_initializer(
    initializer: object, *, grammar: str | Path | None = None, plugins: Sequence[str | Path] = ()
) -> None:
    """Check that an initializer keeps the contract, and raise AssertionError if not.

    It must return trees of the start symbol within the limits, take its randomness from `rng`
    only, and survive a checkpoint.

    Args:
        initializer: A SPEC, or an object with a `create` method.
        grammar: As for `check_variation`.
        plugins: Files that define the initializer, as for `--plugin`.

    Example:
        >>> from g3p.testing import check_initializer
        >>> class Shallow:
        ...     def create(self, grammar, rng):
        ...         return grammar.grow(rng, max_depth=4)
        >>> check_initializer(Shallow())
    """
    _check_operator("initializer", initializer, grammar, plugins)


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
    fresh: Callable[[], _Strategy], step: Callable[[_Strategy, int], list[Any]], generations: int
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


def _selecting(errors: Errors, count: int) -> Callable[[AnySelector, int], list[Any]]:
    def step(selector: AnySelector, generation: int) -> list[Any]:
        context = Context(_generation(errors, generation), np.arange(errors.shape[1]), errors)
        rng = np.random.default_rng(generation)
        return list(checked_parents(selector, context, count, rng).tolist())

    return step


class _ErrorTable:
    """As much of a representation as a context needs. A population is its own error matrix.

    Each case expects 0, so a program's output is its error.
    """

    def evaluate(self, population: Errors, individuals: Indices, cases: Indices) -> Errors:
        return population[np.ix_(individuals, cases)]

    def observe(self, population: Errors, individuals: Indices, cases: Indices) -> Observation:
        errors, keys = self.evaluate(population, individuals, cases), Keys()
        answers = (
            [None if e == _FAILED_EXECUTION else (e,) for e in row] for row in errors.tolist()
        )
        labels = [keys.labels(map(key_of, cases.tolist(), row)) for row in answers]
        return errors, OutputMatrix(np.array(labels, np.int64), list(keys))

    def sizes(self, population: Errors) -> Indices:
        return 1 + np.arange(len(population), dtype=np.int64) * 5 % 13

    def programs(self, population: Errors) -> list[str]:
        return [f"res0 = {row}[in0]" for row in population.tolist()]

    def fallbacks(self) -> int:
        return 0


def _generation(errors: Errors, number: int) -> Generation:
    """Return a generation with those errors, in which every third individual is new."""
    individuals, cases = errors.shape
    rows = np.arange(individuals)
    is_child = (rows % 3 > 0) & (number > 0)
    parents = np.where(is_child[:, None], np.stack([rows, rows // 2], axis=1), NO_PARENT)
    train = Cases(tuple((n,) for n in range(cases)), ((0.0,),) * cases, ("int",), ("float",))
    table = cast(Representation[Errors], _ErrorTable())
    return Generation(table, errors, number, is_child * number, parents, train)


def _sample(
    sampler: Sampler, shape: tuple[int, int], pass_rate: float, number: int, seed: int = 0
) -> tuple[Indices, Evaluation[Errors]]:
    rng = np.random.default_rng([seed, number])
    errors = np.where(rng.random(shape) < pass_rate, 0, rng.choice([1, _FAILED_EXECUTION], shape))
    generation = _generation(errors, number)
    evaluation = Evaluation(generation.representation, errors, shape, allowance=errors.size)
    return checked_cases(sampler, SamplerContext(generation, evaluation, rng)), evaluation


def _sampling(
    shape: tuple[int, int], pass_rate: float, seed: int = 0
) -> Callable[[Sampler, int], list[Any]]:
    return lambda sampler, number: list(_sample(sampler, shape, pass_rate, number, seed)[0])


def _check_operator(
    kind: Kind, given: object, grammar: str | Path | None, plugins: Sequence[str | Path]
) -> None:
    make = partial(Catalog(plugins).make, kind)
    _check_spec(make, given)
    grammars = _GRAMMARS
    if grammar is not None:
        grammars = {"your grammar": str(grammar) if "::=" in str(grammar) else read_text(grammar)}
    for description, text in grammars.items():
        with _trying(f"on {description}"):
            step = _operating(kind, parse_grammar(text, "<grammar>", inputs=_INPUTS))
            _check_runs(lambda: make(given), step, generations=3)


def _operating(kind: Kind, grammar: Grammar) -> Callable[[object, int], list[Any]]:
    options = TreeOptions()
    trees, parents = TreeGrammar(grammar, options), Initializer(grammar, options).trees(_TREES, 0)

    def step(operator: object, generation: int) -> list[Any]:
        call, rng = partial(checked_tree, kind, operator), np.random.default_rng(generation)
        if kind == "initializer":
            made = first_generation(call, trees, _TREES, rng)
        else:
            pairs, none = rng.integers(_TREES, size=(_TREES // 2, 2)), np.empty(0, np.int64)
            made = next_generation(call, trees, parents, pairs, _TREES, none, rng)[0]
        return list(map(made.tree, range(_TREES)))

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
        sample, evaluation = _sample(sampler, shape, pass_rate, number)
        evaluation.evaluate_everyone(sample)
        spent += evaluation.executions
    # A cost is a mean, so a sampler may be ahead of it by one whole evaluation, as in a run.
    _require(
        spent <= cost * _GENERATIONS + individuals * cases,
        sampler,
        f"states a cost of {float(cost):g} a generation, but spends {spent / _GENERATIONS:g}",
    )
