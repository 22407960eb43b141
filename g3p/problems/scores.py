"""The usual scores of a regression, for a program with one numeric output."""

import math
from collections.abc import Sequence

import numpy as np

from g3p.problems.cases import Cases
from g3p.problems.outputs import Answer

NUMERIC_SCORES = ("mae", "rmse", "r2")


def numeric_scores(answers: Sequence[Answer], cases: Cases) -> dict[str, float | None]:
    """Return `mae`, `rmse` and `r2`, or nothing unless the cases have one numeric output.

    A score is None if any answer is not a finite number, and `r2` also if no two cases differ.
    """
    if cases.output_types not in (("int",), ("float",)):
        return {}
    outputs = [answer[0] if answer else None for answer in answers]
    if not all(type(output) in (int, float, bool) for output in outputs):
        return dict.fromkeys(NUMERIC_SCORES)
    try:
        predicted, expected = np.array(outputs, float), np.array(cases.outputs, float)[:, 0]
    except OverflowError:
        return dict.fromkeys(NUMERIC_SCORES)
    with np.errstate(all="ignore"):
        residuals = predicted - expected
        squared = np.square(residuals).mean()
        scores = np.abs(residuals).mean(), np.sqrt(squared), 1 - squared / expected.var()
    return {
        name: float(score) if math.isfinite(score) else None
        for name, score in zip(NUMERIC_SCORES, scores, strict=True)
    }
