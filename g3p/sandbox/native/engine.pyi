from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox.native.answers import AnswerTable
from g3p.sandbox.python.engine import Outputs, PythonEngine

class NativeEngine:
    def __init__(self, python: PythonEngine, inputs: int, outputs: int) -> None: ...
    @property
    def refusal(self) -> str:
        """Why the last `run` was not covered; empty if it was."""

    def run(self, program: str, inputs: Sequence[Any]) -> Outputs | None:
        """Return the outputs, or None if the program failed or is not covered."""

    def run_in_lockstep(
        self, program: str, rows: Sequence[Sequence[Any]]
    ) -> list[Outputs | None] | None:
        """Do `run` on 1 to 256 rows as one batch. Return None if the batch is not covered."""

    def load(self, cases: Cases, measure: Measure, owner: NativeEngine) -> None:
        """Set the cases for `score`. `owner` loads first, and the other engines share its copy."""

    def score(
        self,
        texts: ProgramTexts,
        programs: Indices,
        cases: Indices,
        results: Errors | Indices,
        covered: NDArray[np.uint8],
        next_row: Indices,
        labels: Indices | None = None,
        answers: AnswerTable | None = None,
        order: Indices | None = None,
    ) -> None:
        """Run programs on cases without the GIL, and set `covered` for the rows that are done.

        A vector of `results` gets the passes before the first failure, and a matrix the errors.
        With the errors, `labels` may get each answer's label in `answers`. An array of shape
        (programs, outputs, cases) gets the outputs as floats, with NaN for all but numbers.
        Engines that are given the same counter, `next_row`, share the rows among them. They take
        the rows in that `order`, if there is one.
        """
