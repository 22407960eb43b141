"""Calling a strategy without trusting what it returns."""

import reprlib
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from inspect import signature
from numbers import Real
from typing import Any

import numpy as np

from g3p._core.arrays import Indices
from g3p._core.user_code import USER_ERRORS, file_of, locate_error
from g3p.errors import InputError
from g3p.protocols import AnySelector, Sampler, SamplingContext, SelectionContext
from g3p.registry.decorators import METHODS, Kind, is_built_in
from g3p.registry.specs import strategy_name


def checked_parents(
    selector: AnySelector, context: SelectionContext, count: int, rng: np.random.Generator
) -> Indices:
    """Call the selector, and return its `count` row numbers, or its pairs of them."""
    method = getattr(selector.select, "__func__", selector.select)
    extra = {"context": context} if _takes_context(method) else {}
    returned = _call("selector", selector, "select", context.errors, count, rng, **extra)
    pairs = ((count + 1) // 2, 2)
    parents = _indices("selector", selector, returned, "row", len(context.errors), pairs)
    if parents.ndim == 1 and len(parents) != count:
        raise _bad_result("selector", selector, f"{len(parents)} parents instead of {count}")
    return parents


@lru_cache(maxsize=16)
def _takes_context(method: Callable[..., object]) -> bool:
    try:
        return "context" in signature(method).parameters
    except ValueError:  # A compiled function may not state its arguments.
        return False


def checked_tree(kind: Kind, operator: object, *arguments: object, check: Any) -> Any:
    """Call a variation or an initializer. `check` raises InputError if its tree is wrong."""
    tree = _call(kind, operator, METHODS[kind], *arguments)
    try:
        check(tree)
    except InputError as error:
        raise _bad_result(kind, operator, f"a wrong tree: {error}") from None
    return tree


def checked_cases(sampler: Sampler, context: SamplingContext) -> Indices:
    """Call the sampler, and return its one or more distinct case numbers."""
    returned = _call("sampler", sampler, "sample", context)
    cases = _indices("sampler", sampler, returned, "case", context.case_count)
    if not len(cases):
        raise _bad_result("sampler", sampler, "no cases")
    uses = np.bincount(cases)
    if np.count_nonzero(uses) < len(cases):
        raise _bad_result("sampler", sampler, f"case {uses.argmax()} more than once")
    return cases


def checked_cost(sampler: Sampler, case_count: int, population_size: int) -> Fraction | None:
    """Return the sampler's mean executions a generation, or None if it states none."""
    if not callable(getattr(sampler, "cost", None)):
        return None
    cost = _call("sampler", sampler, "cost", case_count, population_size)
    if cost is None:
        return None
    if isinstance(cost, bool) or not isinstance(cost, Real) or not 0 < float(cost) < np.inf:
        raise _bad_result(
            "sampler", sampler, f"{reprlib.repr(cost)} as its cost, not a number above 0"
        )
    return Fraction(str(cost))


def _call(kind: Kind, strategy: object, method: str, *arguments: object, **named: Any) -> Any:
    try:
        return getattr(strategy, method)(*arguments, **named)
    except USER_ERRORS as error:
        if is_built_in(type(strategy)):
            raise
        raise locate_error(
            f"{kind} {strategy_name(strategy)} failed", error, file_of(type(strategy))
        ) from error


def _indices(
    kind: Kind,
    strategy: object,
    returned: Any,
    noun: str,
    limit: int,
    pairs: tuple[int, int] | None = None,
) -> Indices:
    """Return a copy of a strategy's integers below `limit`: a flat list, or of shape `pairs`."""
    try:
        numbers = np.asarray(returned)
    except (ValueError, TypeError):  # Ragged lists.
        numbers = np.asarray(None)
    if numbers.ndim == 0:
        what = f"{reprlib.repr(returned)} instead of an array or list of {noun} numbers"
    elif numbers.ndim > 1 and numbers.shape != pairs:
        what = f"an array of shape {numbers.shape} instead of a flat one of {noun} numbers"
        what += f", or pairs of shape {pairs}" if pairs else ""
    elif numbers.size and numbers.dtype.kind not in "iu":
        what = f"values of type {numbers.dtype.name} instead of integer {noun} numbers"
    elif numbers.size and not 0 <= numbers.min() <= numbers.max() < limit:
        stray = numbers.min() if numbers.min() < 0 else numbers.max()
        what = f"{noun} {stray}, but {noun}s are numbered 0 to {limit - 1}"
    else:
        return numbers.astype(np.int64, order="C")
    raise _bad_result(kind, strategy, what)


def _bad_result(kind: Kind, strategy: object, what: str) -> InputError:
    return InputError(f"{kind} {strategy_name(strategy)} returned {what}")
