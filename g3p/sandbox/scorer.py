"""Scoring a population's programs on cases, each on the engine that covers it."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.problems.outputs import Answer, Keys, OutputMatrix, key_of
from g3p.sandbox.python.engine import Executable
from g3p.sandbox.sandbox import NotCoveredError, Sandbox

if TYPE_CHECKING:
    from g3p.sandbox.native.answers import AnswerTable
    from g3p.sandbox.native.engine import NativeEngine

_LABEL_BITS = 40  # A native label has its thread's number above these.


class SandboxScorer:
    """A `Scorer` that tries the native engine first, and falls back to the Python engine.

    `sandbox` must be `fitted_to` the cases. `prefix` goes before every program. `fallbacks` counts
    the programs that ran on the Python engine, except in `count_passes`.
    """

    def __init__(
        self,
        sandbox: Sandbox,
        cases: Cases,
        measure: Measure,
        thread_pool: ThreadPool | None = None,
        prefix: str = "",
    ) -> None:
        self.sandbox, self.cases, self.measure, self.prefix = sandbox, cases, measure, prefix
        self.thread_pool = thread_pool or ThreadPool()
        self.shape = (len(cases.input_types), len(cases.output_types))
        self.python = sandbox.python_engine()
        self.natives: list[NativeEngine] = []
        self.fallbacks = 0
        if sandbox.engine != "python":
            self.natives = [
                sandbox.native_engine(*self.shape) for _ in range(self.thread_pool.count)
            ]
            for native in self.natives:
                native.load(cases, measure, self.natives[0])

    def errors(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        """Return `errors[program, case]` for those indices into `texts` and those cases."""
        errors = np.empty((len(programs), len(cases)))
        for row, answers in self._answer_the_rest(texts, programs, cases, errors):
            errors[row] = list(map(self._error, answers, cases.tolist()))
        return errors

    def observe(
        self, texts: ProgramTexts, programs: Indices, cases: Indices
    ) -> tuple[Errors, OutputMatrix]:
        """Return the errors, and the outputs that they are of."""
        errors = np.empty((len(programs), len(cases)))
        labels, tables = np.zeros(errors.shape, np.int64), self._answer_tables()
        rest = list(self._answer_the_rest(texts, programs, cases, errors, labels, tables))
        found = [table.keys() for table in tables]
        if not rest and found and not any(found[1:]):
            return errors, OutputMatrix(labels, found[0])
        keys = Keys()
        if merged := [label for each in found for label in keys.labels(each)]:
            starts = np.cumsum([0, *map(len, found)], dtype=np.int64)
            places = starts[labels >> _LABEL_BITS] + (labels & (1 << _LABEL_BITS) - 1)
            labels = np.array(merged, np.int64).take(places, mode="clip")
        for row, answers in rest:
            errors[row] = list(map(self._error, answers, cases.tolist()))
            labels[row] = keys.labels(map(key_of, cases.tolist(), answers))
        return errors, OutputMatrix(labels, list(keys))

    def numbers(
        self, texts: ProgramTexts, programs: Indices, cases: Indices
    ) -> NDArray[np.float64]:
        """Return `numbers[program, output, case]`. A failure, or any other type, gives NaN."""
        numbers = np.full((len(programs), self.shape[1], len(cases)), np.nan)
        for row, answers in self._answer_the_rest(texts, programs, cases, numbers):
            failed = (None,) * self.shape[1]
            numbers[row].T[:] = [list(map(as_number, answer or failed)) for answer in answers]
        return numbers

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        """Return how many cases, in order, each program passes before its first failure."""
        passes = np.empty(len(programs), np.int64)
        for row, executable in self._score_or_fall_back(texts, programs, cases, passes):
            errors = (self._error(self._answer(executable, case), case) for case in cases)
            passes[row] = next((at for at, error in enumerate(errors) if error), len(cases))
        return passes

    def failure(self, texts: ProgramTexts, program: int, case: int) -> str | None:
        """Return why the program fails to give outputs on that case, or None if it gives them."""
        try:
            self.python.prepare(self.prefix + texts[program], *self.shape)(self.cases.inputs[case])
        except ProgramError as error:
            return str(error)
        return None

    def refusal(self, program: str, cases: Indices) -> str:
        """Return why the native engine does not cover the program on those cases, or ""."""
        native = self.natives[0]
        for case in cases:
            native.run(program, self.cases.inputs[case])
            if native.refusal:
                break
        return native.refusal

    def _answer_tables(self) -> list["AnswerTable"]:
        if not self.natives:
            return []
        from g3p.sandbox.native.answers import AnswerTable

        return [AnswerTable(thread << _LABEL_BITS) for thread in range(len(self.natives))]

    def _answer_the_rest(
        self, texts: ProgramTexts, programs: Indices, cases: Indices, *results: Any
    ) -> Iterator[tuple[int, list[Answer]]]:
        """Fill the rows that the native engine covers, and yield the others with their answers."""
        for row, executable in self._score_or_fall_back(texts, programs, cases, *results):
            self.fallbacks += executable is not None or not self.natives
            yield row, [self._answer(executable, case) for case in cases.tolist()]

    def _score_or_fall_back(
        self,
        texts: ProgramTexts,
        programs: Indices,
        cases: Indices,
        results: Errors | Indices,
        labels: Indices | None = None,
        tables: Sequence["AnswerTable"] = (),
    ) -> Iterator[tuple[int, Executable | None]]:
        """Fill the rows of `results` and `labels` that the native engine covers; yield the others.

        Each comes with its program compiled for the Python engine, or with None if that is invalid.
        """
        texts = texts.prefixed(self.prefix) if self.prefix else texts
        programs = np.ascontiguousarray(programs, np.int64)
        cases = np.ascontiguousarray(cases, np.int64)
        uncovered = self._score_natively(texts, programs, cases, results, labels, tables)
        # The native engine reads only simple uses of block markers, so retry with them expanded.
        if texts.marked and self.natives and len(uncovered):
            expanded, rows = texts.indented(programs[uncovered]), np.arange(len(uncovered))
            retried, relabeled = results[uncovered], None if labels is None else labels[uncovered]
            left = self._score_natively(expanded, rows, cases, retried, relabeled, tables)
            if labels is not None and relabeled is not None:
                labels[uncovered] = relabeled
            results[uncovered], uncovered = retried, uncovered[left]
        for row in uncovered.tolist():
            text = texts[programs[row]]
            try:
                executable = self.python.prepare(text, *self.shape)
            except ProgramError:
                yield row, None
                continue
            if self.sandbox.engine == "native":
                raise NotCoveredError(self.refusal(text, cases), text)
            yield row, executable

    def _score_natively(
        self,
        texts: ProgramTexts,
        programs: Indices,
        cases: Indices,
        results: Errors | Indices,
        labels: Indices | None,
        tables: Sequence["AnswerTable"],
    ) -> Indices:
        """Fill the rows that the native engine covers, and return the others."""
        covered = np.zeros(len(programs), np.uint8)
        taken = np.zeros(1, np.int64)
        order = texts.by_kinship if len(programs) == len(texts) else None

        def run(thread: int, _start: int, _stop: int) -> None:
            table = tables[thread] if tables else None
            self.natives[thread].score(
                texts, programs, cases, results, covered, taken, labels, table, order
            )

        if self.natives:
            self.thread_pool.map_ranges(run, range(len(self.natives)), len(programs))
        return np.flatnonzero(covered == 0)

    def _answer(self, executable: Executable | None, case: int) -> Answer:
        try:
            return executable(self.cases.inputs[case]) if executable else None
        except ProgramError:
            return None

    def _error(self, answer: Answer, case: int) -> float:
        return self.measure.error(answer, self.cases.outputs[case])


def as_number(value: Any) -> float:
    """Return an output as a float, or NaN if it is no number."""
    try:
        return float(value) if type(value) in (int, float, bool) else math.nan
    except OverflowError:
        return math.nan
