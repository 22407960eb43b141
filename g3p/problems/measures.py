"""Error measures: how far a program's outputs are from the expected ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from g3p.errors import InputError, did_you_mean
from g3p.problems.cases import Cases

KINDS = ("pass-fail", "distance")
DEFAULT_TOLERANCE = 1e-4
DISTANCE_CAP = 1e12
PENALTY = 2 * DISTANCE_CAP  # For a failed execution, a wrong type or a NaN.
_NUMBERS = (int, float)  # Compared by exact type: True is not a number here.


def default_kind(cases: Cases) -> str:
    """Return "distance" if an output holds floats, and otherwise "pass-fail".

    Floats are seldom exactly right, so pass or fail would give selection nothing to go by.
    """
    return "distance" if any("float" in kind for kind in cases.output_types) else "pass-fail"


@dataclass(frozen=True)
class Measure:
    """Computes a program's error on a case: finite, and 0 exactly when every output is right.

    With `kind` "pass-fail" the error is 0 or 1. With "distance" it is a sum over the outputs: the
    absolute difference of numbers, and the edit distance of strings and lists. A float within
    `tolerance` of the expected number is right.
    """

    kind: str = "pass-fail"
    tolerance: float = DEFAULT_TOLERANCE

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            hint = did_you_mean(str(self.kind), KINDS)
            raise InputError(f"errors must be pass-fail or distance, not {self.kind!r}.{hint}")
        if not 0 <= self.tolerance < math.inf:
            raise InputError(f"tolerance must be a number of at least 0, not {self.tolerance!r}")

    @property
    def worst(self) -> float:
        """The error of a failed execution."""
        return PENALTY if self.kind == "distance" else 1.0

    def error(self, outputs: Sequence[Any] | None, expected: Sequence[Any]) -> float:
        """Return the error on one case. `outputs` is None if the execution failed."""
        if outputs is None:
            return self.worst
        if self.kind == "pass-fail":
            return float(not all(map(self._matches, outputs, expected)))
        total = 0.0
        for distance in map(self._distance, outputs, expected):
            if math.isnan(distance):
                return PENALTY
            total += distance
        return min(total, DISTANCE_CAP)

    def _matches(self, value: Any, expected: Any) -> bool:
        if type(value) in _NUMBERS and type(expected) in _NUMBERS:
            return self._distance(value, expected) == 0
        if type(value) is list and type(expected) is list:
            return len(value) == len(expected) and all(map(self._matches, value, expected))
        return type(value) is type(expected) and bool(value == expected)

    def _distance(self, value: Any, expected: Any) -> float:
        """Return one output's distance, or NaN if it has the wrong type or is NaN."""
        if type(value) in _NUMBERS and type(expected) in _NUMBERS:
            if value == expected:
                return 0.0
            try:
                difference = float(abs(value - expected))
            except OverflowError:
                return math.inf
            inexact = type(value) is float or type(expected) is float
            return 0.0 if inexact and difference <= self.tolerance else difference
        if type(value) is not type(expected):
            return math.nan
        if type(value) in (str, list):
            return self._edit_distance(value, expected)
        return float(value != expected)

    def _edit_distance(self, items: Sequence[Any], expected: Sequence[Any]) -> int:
        """Return the Levenshtein distance, computing its table one row at a time."""
        row = list(range(len(expected) + 1))
        for done, item in enumerate(items, 1):
            above, row = row, [done]
            for column, wanted in enumerate(expected):
                substitution = above[column] + (not self._matches(item, wanted))
                row.append(min(substitution, above[column + 1] + 1, row[column] + 1))
        return row[-1]
