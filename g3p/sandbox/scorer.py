"""Scoring a population's programs on cases, each on the engine that covers it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p._core.threads import ThreadPool
from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox.python.engine import Executable
from g3p.sandbox.sandbox import NotCoveredError, Sandbox

if TYPE_CHECKING:
    from g3p.sandbox.native.engine import NativeEngine


class SandboxScorer:
    """A `Scorer` that tries the native engine first, and falls back to the Python engine.

    `sandbox` must be `fitted_to` the cases. `fallbacks` counts the programs that `errors` has run
    on
    the Python engine.
    """

    def __init__(
        self,
        sandbox: Sandbox,
        cases: Cases,
        measure: Measure,
        thread_pool: ThreadPool | None = None,
    ) -> None:
        self.sandbox, self.cases, self.measure = sandbox, cases, measure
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
        for row, executable in self._score_or_fall_back(texts, programs, cases, errors):
            self.fallbacks += executable is not None or not self.natives
            errors[row] = [self._error(executable, case) for case in cases.tolist()]
        return errors

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        """Return how many cases, in order, each program passes before its first failure."""
        passes = np.empty(len(programs), np.int64)
        for row, executable in self._score_or_fall_back(texts, programs, cases, passes):
            failures = (at for at, case in enumerate(cases) if self._error(executable, case))
            passes[row] = next(failures, len(cases))
        return passes

    def _score_or_fall_back(
        self, texts: ProgramTexts, programs: Indices, cases: Indices, results: Errors | Indices
    ) -> Iterator[tuple[int, Executable | None]]:
        """Fill the rows of `results` that the native engine covers, and yield the others.

        Each comes with its program compiled for the Python engine, or with None if that is invalid.
        """
        programs = np.ascontiguousarray(programs, np.int64)
        cases = np.ascontiguousarray(cases, np.int64)
        uncovered = self._score_natively(texts, programs, cases, results)
        # The native engine reads only simple uses of block markers, so retry with them expanded.
        if texts.marked and self.natives and len(uncovered):
            retried, rows = results[uncovered], np.arange(len(uncovered))
            still_uncovered = self._score_natively(
                texts.indented(programs[uncovered]), rows, cases, retried
            )
            results[uncovered], uncovered = retried, uncovered[still_uncovered]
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
        self, texts: ProgramTexts, programs: Indices, cases: Indices, results: Errors | Indices
    ) -> Indices:
        """Fill the rows of `results` that the native engine covers, and return the others."""
        covered = np.zeros(len(programs), np.uint8)
        taken = np.zeros(1, np.int64)

        def run(native: "NativeEngine", _start: int, _stop: int) -> None:
            native.score(texts, programs, cases, results, covered, taken)

        if self.natives:
            self.thread_pool.map_ranges(run, self.natives, len(programs))
        return np.flatnonzero(covered == 0)

    def refusal(self, program: str, cases: Indices) -> str:
        """Return why the native engine does not cover the program on those cases, or ""."""
        native = self.natives[0]
        for case in cases:
            native.run(program, self.cases.inputs[case])
            if native.refusal:
                break
        return native.refusal

    def _error(self, executable: Executable | None, case: int) -> float:
        try:
            outputs = executable(self.cases.inputs[case]) if executable else None
        except ProgramError:
            outputs = None
        return self.measure.error(outputs, self.cases.outputs[case])
