"""Errors from the user's own function of an output and the expected one."""

import math
import reprlib
from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.user_code import USER_ERRORS, UserFunction, is_error
from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.problems.outputs import OutputMatrix, read_key

Programs = TypeVar("Programs", contravariant=True)
ErrorFunction = Callable[[Any, Any], float]

_MAX_CACHE_BYTES = 1 << 24
_ENTRY_BYTES = 120  # What the cache holds for a key, besides the key's own bytes.
_BATCH_GROWTH = 8
_SCALARS = (int, float, str, bool)


class _Observer(Protocol[Programs]):
    @property
    def fallbacks(self) -> int: ...
    def observe(
        self, programs: Programs, rows: Indices, cases: Indices, /
    ) -> tuple[Errors, OutputMatrix]: ...
    def failure(self, programs: Programs, row: int, case: int, /) -> str | None: ...


class FunctionMeasure:
    """Calls the function, and checks what it returns.

    No error is above `cap`. A failed execution, and an output that holds a NaN or an infinity,
    cost twice that, without a call.
    """

    def __init__(self, function: ErrorFunction, cap: float) -> None:
        self._user, self._cap = UserFunction("errors function", function), cap
        self._user.require_arguments(2, "two arguments: an output, and the expected one")

    def error(self, answer: Sequence[Any] | None, expected: Sequence[Any]) -> float:
        if answer is None:
            return 2 * self._cap
        output, wanted = (answer[0], expected[0]) if len(answer) == 1 else (answer, expected)
        if type(output) is not int and not _is_finite(output):
            return 2 * self._cap
        try:
            error = self._user.function(
                output, wanted if type(wanted) in _SCALARS else deepcopy(wanted)
            )
        except ProgramError:
            return 2 * self._cap
        except OverflowError:
            return self._cap
        except USER_ERRORS as raised:
            advice = "To fail only that case, raise g3p.ProgramError."
            raise self._user.failed(_on(output, wanted), raised, advice) from raised
        if not is_error(error):
            raise self._user.mistake(
                f"must return a number of at least 0, but it returned {reprlib.repr(error)} "
                f"{_on(output, wanted)}"
            )
        return float(error) if error < self._cap else self._cap


class FunctionScorer(Generic[Programs]):
    """A scorer that takes the outputs from another, and measures each distinct one once."""

    def __init__(self, scorer: _Observer[Programs], measure: FunctionMeasure, cases: Cases) -> None:
        self._scorer, self._measure, self._expected = scorer, measure, cases.outputs
        self._cache: dict[bytes, float] = {}
        self._cache_bytes = 0

    @property
    def fallbacks(self) -> int:
        return self._scorer.fallbacks

    def errors(self, programs: Programs, rows: Indices, cases: Indices) -> Errors:
        return self.observe(programs, rows, cases)[0]

    def observe(
        self, programs: Programs, rows: Indices, cases: Indices
    ) -> tuple[Errors, OutputMatrix]:
        outputs = self._scorer.observe(programs, rows, cases)[1]
        if self._cache_bytes > _MAX_CACHE_BYTES:
            self._cache, self._cache_bytes = {}, 0
        cache = self._cache
        if new := [key for key in outputs.keys if key not in cache]:
            cache.update(zip(new, map(self._error, new), strict=True))
            self._cache_bytes += sum(map(len, new)) + _ENTRY_BYTES * len(new)
        errors = np.fromiter(map(cache.__getitem__, outputs.keys), float, len(outputs.keys))
        return errors[outputs.labels], outputs

    def count_passes(self, programs: Programs, rows: Indices, cases: Indices) -> Indices:
        """Try the cases in batches that grow, as most programs fail early."""
        passes, left, done = np.zeros(len(rows), np.int64), np.arange(len(rows)), 0
        while len(left) and done < len(cases):
            batch = cases[done : _BATCH_GROWTH * done + 2]
            passing = (self.errors(programs, rows[left], batch) == 0).cumprod(axis=1)
            passes[left] += passing.sum(axis=1)
            left, done = left[passing[:, -1] == 1], done + len(batch)
        return passes

    def failure(self, programs: Programs, row: int, case: int) -> str | None:
        return self._scorer.failure(programs, row, case)

    def _error(self, key: bytes) -> float:
        case, answer = read_key(key)
        return self._measure.error(answer, self._expected[case])


def _is_finite(value: Any) -> bool:
    if type(value) is float:
        return math.isfinite(value)
    return type(value) not in (list, tuple) or all(map(_is_finite, value))


def _on(output: Any, expected: Any) -> str:
    return f"on the output {reprlib.repr(output)}, where {reprlib.repr(expected)} is expected"
