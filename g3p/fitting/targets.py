"""What a formula is fitted to: the output's numbers, or an indicator for each of its labels."""

from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np

from g3p._core.arrays import Indices
from g3p.errors import InputError
from g3p.fitting.least_squares import Floats
from g3p.problems.cases import Cases

MAX_LABELS = 50
MAX_CODES = 10  # More distinct whole numbers are quantities, not labels.
CASES_PER_LABEL = 5  # With fewer on average, outputs are not taken for labels.
MIN_LOSS = 1e-3  # So that the shorter wins among formulas that are nearly perfect.
_MAX_MAGNITUDE = 1e150  # Its square is finite.
# Further cases would pay for ever longer formulas, and gain little.
_MAX_EVIDENCE = 2000


class Targets:
    """The training cases' one output, as `matrix[target, case]`.

    Attributes:
        labels: For classification, the distinct outputs in order. Otherwise None.
        evidence: The number of cases against which a formula's length is weighed.
    """

    def __init__(self, cases: Cases, is_classification: bool, tolerance: float) -> None:
        kinds = ("int", "float", "bool", "str") if is_classification else ("int", "float")
        if len(cases.output_types) != 1 or cases.output_types[0] not in kinds:
            raise InputError(
                f"{'classification' if is_classification else 'regression'} needs one output, of "
                f"type {' or '.join(kinds)}, and these cases have {', '.join(cases.output_types)}"
            )
        outputs: list[Any] = [row[0] for row in cases.outputs]
        self.evidence, self.tolerance = min(len(cases), _MAX_EVIDENCE), tolerance
        self.labels: list[Any] | None = None
        if is_classification:
            self.labels = _labels(outputs)
            numbers = {label: number for number, label in enumerate(self.labels)}
            self.matrix = np.eye(len(numbers))[:, [numbers[output] for output in outputs]]
        elif not can_be_squared(outputs):
            raise InputError(
                f"regression needs finite outputs, below {_MAX_MAGNITUDE:g} in size and not all "
                f"below {1 / _MAX_MAGNITUDE:g}. Give them in other units"
            )
        else:
            self.matrix = np.array([outputs], float)
        self._variance = float(self.matrix.var(axis=1).sum()) or 1.0

    def losses(self, residuals: Floats, cases: Indices, floor: float = MIN_LOSS) -> Floats:
        """Return `losses[program, case]` from `residuals[program, target, case]`.

        A loss is the squared residual as a share of the variance, plus `floor`. All are 0 if
        every number is within the tolerance. An indicator that is overshot has no residual.
        """
        if self.labels is None:
            sizes = np.abs(residuals[:, 0])
            is_inexact = sizes.max(axis=1, keepdims=True) > self.tolerance
            return (sizes * sizes / self._variance + floor) * is_inexact  # type: ignore[no-any-return]
        wanted = self.matrix[:, cases]
        clipped = np.clip(residuals, wanted - 1, wanted)
        losses: Floats = np.einsum("ptc,ptc->pc", clipped, clipped) / self._variance
        return losses + MIN_LOSS

    def outputs(self, residuals: Floats, cases: Indices) -> list[list[Any]]:
        """Return what each program predicts for each case."""
        predicted = self.matrix[:, cases] - residuals
        if self.labels is None:
            numbers: list[list[float]] = predicted[:, 0].tolist()
            return numbers
        return [[self.labels[at] for at in row] for row in predicted.argmax(axis=1).tolist()]


def can_be_squared(outputs: Collection[float]) -> bool:
    """Return whether their squared errors neither overflow nor vanish."""
    if not all(abs(output) < _MAX_MAGNITUDE for output in outputs):
        return False
    return not 0 < max(map(abs, outputs)) < 1 / _MAX_MAGNITUDE


def _labels(outputs: list[Any]) -> list[Any]:
    labels = Counter(outputs)
    if not 2 <= len(labels) <= MAX_LABELS:
        raise InputError(
            f"classification needs 2 to {MAX_LABELS} distinct outputs, not {len(labels):,}"
        )
    return sorted(labels)
