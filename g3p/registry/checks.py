"""Calling a strategy without trusting what it returns."""

import reprlib
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.user_code import USER_ERRORS, file_of, locate_error
from g3p.errors import InputError
from g3p.protocols import Sampler, SamplingContext, Selector
from g3p.registry.decorators import Kind, id_of
from g3p.registry.specs import strategy_name


def checked_parents(
    selector: Selector, errors: Errors, count: int, rng: np.random.Generator
) -> Indices:
    """Call the selector on a read-only matrix, and return its `count` row numbers."""
    matrix = errors.view()
    matrix.flags.writeable = False
    returned = _call("selector", selector, "select", matrix, count, rng)
    parents = _indices("selector", selector, returned, "row", len(errors))
    if len(parents) != count:
        raise _bad_result("selector", selector, f"{len(parents)} parents instead of {count}")
    return parents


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


def _call(kind: Kind, strategy: object, method: str, *arguments: object) -> Any:
    try:
        return getattr(strategy, method)(*arguments)
    except USER_ERRORS as error:
        strategy_id = id_of(type(strategy))
        if strategy_id and strategy_id.is_built_in:
            raise
        raise locate_error(
            f"{kind} {strategy_name(strategy)} failed", error, file_of(type(strategy))
        ) from error


def _indices(kind: Kind, strategy: object, returned: Any, noun: str, limit: int) -> Indices:
    """Return a copy of a strategy's result, which must be a flat list of integers below `limit`."""
    try:
        numbers = np.asarray(returned)
    except (ValueError, TypeError):  # Ragged lists.
        numbers = np.asarray(None)
    if numbers.ndim == 0:
        what = f"{reprlib.repr(returned)} instead of an array or list of {noun} numbers"
    elif numbers.ndim > 1:
        what = f"an array of shape {numbers.shape} instead of a flat one of {noun} numbers"
    elif numbers.size and numbers.dtype.kind not in "iu":
        what = f"values of type {numbers.dtype.name} instead of integer {noun} numbers"
    elif numbers.size and not 0 <= numbers.min() <= numbers.max() < limit:
        stray = numbers.min() if numbers.min() < 0 else numbers.max()
        what = f"{noun} {stray}, but {noun}s are numbered 0 to {limit - 1}"
    else:
        return numbers.astype(np.int64)
    raise _bad_result(kind, strategy, what)


def _bad_result(kind: Kind, strategy: object, what: str) -> InputError:
    return InputError(f"{kind} {strategy_name(strategy)} returned {what}")
