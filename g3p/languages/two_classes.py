"""Two classes told apart by the sign of a program's output, with PonyGE2's hinge loss or F1."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import ProgramTexts
from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.measures import DISTANCE_CAP, PENALTY
from g3p.problems.outputs import Answer, OutputMatrix, key_of
from g3p.sandbox.scorer import SandboxScorer, as_number

METRICS = ("hinge", "f1")
_USUAL_LABELS: dict[str, tuple[Any, Any]] = {
    "int": (-1, 1),
    "float": (-1.0, 1.0),
    "bool": (False, True),
}


@dataclass(frozen=True)
class TwoClasses:
    """An output above 0 means the label `positive`, and any other finite number `negative`.

    A case passes if its label is right. So the program's loss on all the cases, the sum of the
    hinge losses or 1 - F1, is divided among those that it gets wrong.
    """

    metric: str
    negative: Any
    positive: Any

    @classmethod
    def of(cls, metric: str, cases: Cases) -> "TwoClasses":
        usual = _USUAL_LABELS.get(cases.output_types[0]) if len(cases.output_types) == 1 else None
        labels: set[Any] = {row[0] for row in cases.outputs} if usual else set()
        by_sign = {label > 0: label for label in labels}
        if not usual or len(by_sign) < len(labels):
            found = _listed(labels) if usual else f"the type {', '.join(cases.output_types)}"
            raise InputError(
                f"--errors {metric} needs one output with two labels, of which one is above 0, "
                f"such as -1 and 1 or 0 and 1. These cases have {found}"
            )
        return cls(metric, by_sign.get(False, usual[0]), by_sign.get(True, usual[1]))

    @property
    def labeling(self) -> str:
        """A statement that turns the output into its label."""
        label = f"{self.positive!r} if res0 > 0 else {self.negative!r}"
        return f"res0 = ({label}) if math.isfinite(res0) else None"

    def matrix(self, numbers: NDArray[np.float64], is_positive: NDArray[np.bool_]) -> Errors:
        """Return `errors[program, case]`, from the programs' outputs on all of those cases."""
        failed = ~np.isfinite(numbers)
        wrong = failed | ((numbers > 0) != is_positive)
        if self.metric == "f1":
            own, shared = np.zeros(wrong.shape), _f1_loss(wrong, is_positive)
        else:
            losses = (1 - np.where(is_positive, numbers, -numbers)).clip(0, DISTANCE_CAP)
            own, shared = losses, losses.sum(axis=1, where=~wrong)
        shares = shared / np.maximum(wrong.sum(axis=1), 1)
        errors = np.where(wrong, own + shares[:, None], 0)
        return np.where(failed, 1.0 if self.metric == "f1" else PENALTY, errors)

    def errors(self, answers: Sequence[Answer], expected: Sequence[Sequence[Any]]) -> list[float]:
        """Return one program's errors."""
        numbers = np.array([[as_number(answer and answer[0]) for answer in answers]])
        errors: list[float] = self.matrix(numbers, np.array(expected)[:, 0] > 0)[0].tolist()
        return errors


def _f1_loss(wrong: NDArray[np.bool_], is_positive: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Return 1 - F1, where each class's F1 is weighted by its share of the cases."""
    mistakes, loss = wrong.sum(axis=1), np.zeros(len(wrong))
    for members in (is_positive, ~is_positive):
        hits = (members & ~wrong).sum(axis=1)
        loss += members.mean() * mistakes / np.maximum(2 * hits + mistakes, 1)
    return loss


def _listed(labels: set[Any]) -> str:
    return ", ".join(map(repr, sorted(labels))) if len(labels) < 6 else f"{len(labels):,} labels"


class TwoClassScorer:
    """A `Scorer` whose outputs are the labels. Errors depend on which cases are scored together."""

    def __init__(self, scorer: SandboxScorer, classes: TwoClasses) -> None:
        labels: list[Any] = [row[0] for row in scorer.cases.outputs]
        if others := set(labels) - {classes.negative, classes.positive}:
            raise InputError(
                f"the test cases have {_listed(others)}, but the training cases' labels are "
                f"{classes.negative!r} and {classes.positive!r}"
            )
        self._scorer, self._classes, self._is_positive = scorer, classes, np.array(labels) > 0

    @property
    def fallbacks(self) -> int:
        return self._scorer.fallbacks

    def errors(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Errors:
        numbers = self._scorer.numbers(texts, programs, cases)[:, 0]
        return self._classes.matrix(numbers, self._is_positive[cases])

    def observe(
        self, texts: ProgramTexts, programs: Indices, cases: Indices
    ) -> tuple[Errors, OutputMatrix]:
        numbers, classes = self._scorer.numbers(texts, programs, cases)[:, 0], self._classes
        answers = ((classes.negative,), (classes.positive,), None)
        keys = [key_of(case, answer) for case in cases.tolist() for answer in answers]
        chosen = np.where(np.isfinite(numbers), numbers > 0, answers.index(None))
        labels = chosen + len(answers) * np.arange(len(cases), dtype=np.int64)
        return classes.matrix(numbers, self._is_positive[cases]), OutputMatrix(labels, keys)

    def count_passes(self, texts: ProgramTexts, programs: Indices, cases: Indices) -> Indices:
        fallbacks = self._scorer.fallbacks  # They count only what evolution evaluates.
        passing = self.errors(texts, programs, cases) == 0
        self._scorer.fallbacks = fallbacks
        passes: Indices = passing.cumprod(axis=1).sum(axis=1, dtype=np.int64)
        return passes

    def failure(self, texts: ProgramTexts, program: int, case: int) -> str | None:
        if np.isfinite(self._scorer.numbers(texts, np.array([program]), np.array([case])).item()):
            return None
        return self._scorer.failure(texts, program, case) or "an output that is no finite number"
