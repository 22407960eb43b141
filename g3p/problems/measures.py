"""Error measures: how far a program's outputs are from the expected ones."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from g3p.errors import InputError, did_you_mean
from g3p.problems.cases import Cases

KINDS = ("pass-fail", "distance", "squared")
DEFAULT_TOLERANCE = 1e-4
DISTANCE_CAP = 1e12
PENALTY = 2 * DISTANCE_CAP  # For a failed execution, a wrong type or a NaN.
_MAX_CAP = 1e150  # Its square is finite.
_CAP_FACTOR = 1000  # A cap is at least this many times the largest expected number.
_ROUNDING_ERROR = 1e-12  # Relative: what a few operations on floats may lose.


def default_kind(cases: Cases) -> str:
    """Return "distance" if an output holds floats, and otherwise "pass-fail".

    Floats are seldom exactly right, so pass or fail would give selection nothing to go by.
    """
    return "distance" if any("float" in kind for kind in cases.output_types) else "pass-fail"


def default_tolerance(cases: Cases) -> float:
    """Return 0.0001, unless that would pass a constant or fail a rounding error on these outputs.

    Outputs that lie close together get a thousandth of their range. If they are written with few
    digits, they get a unit of the last one, up to a hundredth of the range.
    """
    tolerances = []
    for column, kind in enumerate(cases.output_types):
        values = list(_numbers([row[column] for row in cases.outputs])) if "float" in kind else []
        if largest := max(map(abs, values), default=0):
            spread, digits = max(values) - min(values) or largest, 0
            while 10.0**-digits > spread / 1000 and any(round(v, digits) != v for v in values):
                digits += 1
            fitting = min(max(spread / 1000, min(10.0**-digits, spread / 100)), DEFAULT_TOLERANCE)
            tolerances.append(float(f"{max(fitting, largest * _ROUNDING_ERROR):.1g}"))
    return min(tolerances, default=DEFAULT_TOLERANCE)


def _numbers(values: Sequence[Any]) -> Iterator[float]:
    """Yield the finite numbers among the values, and within their lists."""
    for value in values:
        if type(value) in (list, tuple):
            yield from _numbers(value)
        elif type(value) in (int, float) and abs(value) < _MAX_CAP:
            yield value


@dataclass(frozen=True)
class Measure:
    """Computes a program's error on a case: finite, and 0 exactly when every output is right.

    With `kind` "pass-fail" the error is 0 or 1. With "distance" it is a sum over the outputs: the
    absolute difference of numbers, and the edit distance of strings and lists. With "squared" it is
    the sum of their squares. A float within `tolerance` of the expected number is right. No sum is
    above `cap`. True is not 1, unless `bools_are_numbers`.
    """

    kind: str = "pass-fail"
    tolerance: float = DEFAULT_TOLERANCE
    cap: float = DISTANCE_CAP
    bools_are_numbers: bool = False

    @classmethod
    def fitted_to(cls, cases: Cases, kind: str, tolerance: float) -> "Measure":
        """Return a measure whose cap is far above the outputs, and that reads truth tables."""
        columns = list(zip(*cases.outputs, strict=True))
        largest = max(map(abs, _numbers(columns)), default=0)
        cap = min(max(DISTANCE_CAP, float(_CAP_FACTOR * largest)), _MAX_CAP)
        has_bits = any(all(value in (0, 1) for value in column) for column in columns)
        return cls(kind, tolerance, cap * cap if kind == "squared" else cap, has_bits)

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            hint = did_you_mean(str(self.kind), KINDS)
            raise InputError(f"errors must be {' or '.join(KINDS)}, not {self.kind!r}.{hint}")
        if not 0 <= self.tolerance < math.inf:
            raise InputError(f"tolerance must be a number of at least 0, not {self.tolerance!r}")

    @property
    def worst(self) -> float:
        """The error of a failed execution."""
        return 1.0 if self.kind == "pass-fail" else 2 * self.cap

    def error(self, outputs: Sequence[Any] | None, expected: Sequence[Any]) -> float:
        """Return the error on one case. `outputs` is None if the execution failed."""
        if outputs is None:
            return self.worst
        if self.kind == "pass-fail":
            return float(not all(map(self._matches, outputs, expected)))
        total = 0.0
        for distance in map(self._distance, outputs, expected):
            if math.isnan(distance):
                return self.worst
            if self.kind == "squared" and distance:
                distance = max(distance * distance, sys.float_info.min)  # It must not pass.
            total += distance
        return min(total, self.cap)

    def _are_numbers(self, value: Any, expected: Any) -> bool:
        numbers = (int, float, bool) if self.bools_are_numbers else (int, float)
        return type(value) in numbers and type(expected) in numbers

    def _matches(self, value: Any, expected: Any) -> bool:
        if self._are_numbers(value, expected):
            return self._distance(value, expected) == 0
        if type(value) is list and type(expected) is list:
            return len(value) == len(expected) and all(map(self._matches, value, expected))
        return type(value) is type(expected) and bool(value == expected)

    def _distance(self, value: Any, expected: Any) -> float:
        """Return one output's distance, or NaN if it has the wrong type or is NaN."""
        if self._are_numbers(value, expected):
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
            return float(self._edit_distance(value, expected))
        return float(value != expected)

    def _edit_distance(self, items: Sequence[Any], expected: Sequence[Any]) -> int:
        """Return the Levenshtein distance, by Myers's algorithm: a row of its table at a time.

        Bit i of `rises` or `falls` says that the row's cell i + 1 is one more or less than cell i.
        """
        rises = every = (1 << len(expected)) - 1
        falls = 0
        for matches in self._match_masks(items, expected):
            same = (((matches & rises) + rises) ^ rises) | matches | falls  # As on the diagonal.
            grown, shrunk = (falls | ~(same | rises)) << 1 | 1, (rises & same) << 1
            rises, falls = (shrunk | ~(same | grown)) & every, grown & same & every
        return len(items) + rises.bit_count() - falls.bit_count()

    def _match_masks(self, items: Sequence[Any], expected: Sequence[Any]) -> Iterator[int]:
        """Yield, for each item, an integer with a bit for each expected one that it matches."""
        if {int, str}.issuperset(map(type, chain(items, expected))):
            masks: dict[Any, int] = defaultdict(int)
            for at, wanted in enumerate(expected):
                masks[wanted] |= 1 << at
            return map(masks.__getitem__, items)
        return (sum(self._matches(i, e) << at for at, e in enumerate(expected)) for i in items)
