"""Programs in any language, scored by the user's own evaluator function."""

import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p._core.user_code import USER_ERRORS, UserFunction, is_error
from g3p.errors import InputError, ProgramError
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.protocols import Scorer
from g3p.sandbox.python.guards import plain_copy

_MAX_QUOTE_LENGTH = 300


class Case(NamedTuple):
    """One case as an evaluator gets it: the inputs, and the expected outputs."""

    inputs: tuple[Any, ...]
    outputs: tuple[Any, ...]


Evaluator = Callable[[str, list[Case]], Iterable[float] | float]


class CustomLanguage:
    """A `Language` whose programs are scored by `function(program, cases)`.

    The function returns an error for each case, or one for them all, which each case then gets.
    It must give the same errors whenever it is asked about one program and the same cases.
    """

    suffix = ".txt"

    def __init__(self, function: Evaluator, measure: Measure) -> None:
        self.measure, self._user = measure, UserFunction("evaluator", function)
        self._user.require_arguments(2, "two arguments: a program's text, and cases")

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
            returned = self._user.function(program, cases)
            returned = list(returned) if isinstance(returned, Iterator) else returned
        except ProgramError:
            raise
        except USER_ERRORS as error:
            advice = "To fail only the program, raise g3p.ProgramError."
            if cases == [((), ())]:
                advice += " Its one case is empty, as none were given with --train."
            raise self._user.failed(f"on {_quoted(program)}", error, advice) from error
        errors = self._checked(returned, count, program)
        if self.measure.kind == "pass-fail":
            return [float(error > 0) for error in errors]
        return [float(min(error, self.measure.cap)) for error in errors]

    def _checked(self, returned: Any, count: int, program: str) -> list[Any]:
        def refuse(what: str) -> InputError:
            return self._user.mistake(
                f"must return one number of at least 0 for each case, or one for them all, "
                f"but for {_quoted(program)} it returned {what}"
            )

        errors = returned.tolist() if isinstance(returned, np.ndarray) else returned
        if is_error(errors):
            return [errors] * count
        if not isinstance(errors, Iterable) or isinstance(errors, str | bytes | Mapping | Set):
            raise refuse(reprlib.repr(returned))
        errors = list(errors)
        if len(errors) != count:
            raise refuse(f"a list of {len(errors):,}, not {count:,}")
        for error in errors:
            if not is_error(error):
                raise refuse(f"{reprlib.repr(error)} among them")
        return errors


class _CustomScorer:
    def __init__(self, language: CustomLanguage, cases: Cases) -> None:
        self._language = language
        self._cases = list(map(Case, cases.inputs, cases.outputs))
        self._has_lists = any("list" in kind for kind in cases.input_types + cases.output_types)
        self.fallbacks = 0
        self._is_down_sampled = self._scores_each_case = False

    def errors(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        self.fallbacks += len(programs)
        self._is_down_sampled |= len(cases) < len(self._cases)
        return self._matrix(texts, programs, cases)

    def observe(
        self, texts: ProgramTexts, programs: Indices, cases: Indices
    ) -> tuple[Errors, None]:
        return self.errors(texts, programs, cases), None

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        """A score such as F1 needs all the cases at once, in their own order.

        Only a down-sampled run stops at the first failure, and only once the function has given
        two cases different errors. The counts are the same either way.
        """
        if self._is_down_sampled and self._scores_each_case:
            chosen = self._subset(cases)
            passes = _score_distinct(texts, programs, lambda program: self._passes(program, chosen))
            return np.array(passes, np.int64)
        ascending = np.sort(cases)
        errors = self._matrix(texts, programs, ascending)[:, np.searchsorted(ascending, cases)]
        counts: Indices = (errors == 0).cumprod(axis=1).sum(axis=1, dtype=np.int64)
        return counts

    def failure(self, texts: ProgramTexts, program: int, case: int) -> str | None:
        return None  # Only the function knows what a failure is.

    def _matrix(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        chosen = self._subset(cases)
        rows = _score_distinct(texts, programs, lambda program: self._errors(program, chosen))
        errors = np.array(rows, float).reshape(len(programs), len(cases))
        self._scores_each_case |= bool((errors != errors[:, :1]).any())
        return errors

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
