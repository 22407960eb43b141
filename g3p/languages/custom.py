"""Programs in any language, scored by the user's own evaluator function."""

import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from inspect import signature, unwrap
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p._core.user_code import USER_ERRORS, locate_error
from g3p.errors import InputError, ProgramError, did_you_mean
from g3p.problems.cases import Cases
from g3p.problems.measures import DISTANCE_CAP, Measure
from g3p.protocols import Scorer
from g3p.sandbox.helpers import run_source
from g3p.sandbox.python.guards import plain_copy

DEFAULT_FUNCTION = "errors"
_MAX_QUOTE_LENGTH = 300


class Case(NamedTuple):
    """One case as an evaluator gets it: the inputs, and the expected outputs."""

    inputs: tuple[Any, ...]
    outputs: tuple[Any, ...]


ErrorFunction = Callable[[str, list[Case]], Iterable[float]]


def load_evaluator(source: str, path: str, name: str | None) -> ErrorFunction:
    """Execute a user's file, and return its function `name`, by default `errors`."""
    name = name or DEFAULT_FUNCTION
    functions = {key: item for key, item in run_source(source, path).items() if callable(item)}
    if name not in functions:
        hint = did_you_mean(name, functions) or " Name another as F.py:FUNCTION."
        raise InputError(f"the evaluator has no function {name}(program, cases).{hint}", path)
    function: ErrorFunction = functions[name]
    return function


def evaluator_name(function: object) -> str:
    return getattr(function, "__name__", type(function).__name__)


@dataclass(frozen=True)
class CustomLanguage:
    """A `Language` whose programs are scored by `function(program, cases)`.

    The function must give the same error whenever it is asked about one program and case.
    """

    function: ErrorFunction
    measure: Measure
    suffix = ".txt"

    def __post_init__(self) -> None:
        try:
            signature(self.function).bind("", [])
        except TypeError:
            raise self._input_error(
                "must take two arguments: a program's text, and cases"
            ) from None
        except ValueError:
            pass  # A compiled function may not state its arguments.

    def scorer(self, cases: Cases, thread_pool: ThreadPool) -> Scorer:
        """Return a single-threaded scorer, so that the function need not be thread-safe."""
        return _CustomScorer(self, cases)

    def export(self, program: str) -> str:
        return program

    def errors(self, program: str, cases: list[Case]) -> list[float]:
        """Call the function, and return its checked errors, one for each case.

        A ProgramError from the function propagates. Any other exception becomes an InputError.
        """
        count = len(cases)  # The function may use the list up.
        try:
            returned = self.function(program, cases)
            returned = list(returned) if isinstance(returned, Iterator) else returned
        except ProgramError:
            raise
        except USER_ERRORS as error:
            located = locate_error(f"{self._title} failed on {_quoted(program)}", error, self._file)
            advice = "To fail only the program, raise g3p.ProgramError."
            raise InputError(f"{located.cause}. {advice}", located.path, located.line) from error
        errors = self._checked(returned, count, program)
        if self.measure.kind == "pass-fail":
            return [float(error > 0) for error in errors]
        return [float(min(error, DISTANCE_CAP)) for error in errors]

    def _checked(self, returned: Any, count: int, program: str) -> list[Any]:
        def refuse(what: str) -> InputError:
            return self._input_error(
                f"must return one number of at least 0 for each case, "
                f"but for {_quoted(program)} it returned {what}"
            )

        errors = returned.tolist() if isinstance(returned, np.ndarray) else returned
        if not isinstance(errors, Iterable) or isinstance(errors, str | bytes | Mapping | Set):
            raise refuse(reprlib.repr(returned))
        errors = list(errors)
        if len(errors) != count:
            raise refuse(f"a list of {len(errors):,}, not {count:,}")
        for error in errors:
            is_number = isinstance(error, int | float | Real | Decimal | np.bool_)
            if not is_number or error != error or error < 0:
                raise refuse(f"{reprlib.repr(error)} among them")
        return errors

    @property
    def _title(self) -> str:
        return f"the evaluator {evaluator_name(self.function)}"

    @property
    def _file(self) -> str | None:
        code = getattr(unwrap(self.function), "__code__", None)
        return None if code is None else str(code.co_filename)

    def _input_error(self, cause: str) -> InputError:
        return InputError(f"{self._title} {cause}", self._file)


class _CustomScorer:
    def __init__(self, language: CustomLanguage, cases: Cases) -> None:
        self._language = language
        self._cases = list(map(Case, cases.inputs, cases.outputs))
        self._has_lists = any("list" in kind for kind in cases.input_types + cases.output_types)
        self.fallbacks = 0

    def errors(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        self.fallbacks += len(programs)
        chosen = self._subset(cases)
        rows = _score_distinct(texts, programs, lambda program: self._errors(program, chosen))
        return np.array(rows, float).reshape(len(programs), len(cases))

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        chosen = self._subset(cases)
        passes = _score_distinct(texts, programs, lambda program: self._passes(program, chosen))
        return np.array(passes, np.int64)

    def _subset(self, cases: Indices) -> list[Case]:
        return [self._cases[case] for case in cases.tolist()]

    def _passes(self, program: str, cases: list[Case]) -> int:
        """Count passes up to the first failure, in batches that double, as most fail early."""
        done = 0
        while done < len(cases):
            for error in self._errors(program, cases[done : 2 * done + 1]):
                if error:
                    return done
                done += 1
        return done

    def _errors(self, program: str, cases: list[Case]) -> list[float]:
        """Score copies of the cases, so that what the function changes reaches no other program."""
        copies = [Case(*map(plain_copy, case)) for case in cases] if self._has_lists else [*cases]
        try:
            return self._language.errors(program, copies)
        except ProgramError:
            return [self._language.measure.worst] * len(cases)


def _score_distinct(
    texts: ProgramTexts, programs: Indices, score: Callable[[str], Any]
) -> list[Any]:
    """Return each program's score, calling `score` once for each distinct text."""
    if texts.marked:
        texts, programs = texts.indented(programs), np.arange(len(programs))
    chosen = [texts[number] for number in programs.tolist()]
    scores = {program: score(program) for program in dict.fromkeys(chosen)}
    return [scores[program] for program in chosen]


def _quoted(program: str) -> str:
    shown = program if len(program) <= _MAX_QUOTE_LENGTH else f"{program[:_MAX_QUOTE_LENGTH]}..."
    return f"the program {shown!r}"
