"""Numeric features of the cases' inputs, and the roundest number in an interval."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from g3p.grammar_generation.columns import Column

Numbers = NDArray[np.float64]

MAX_MEASUREMENTS = 32
MAX_MAGNITUDE = 1e15  # Floats still hold every integer up to here.


@dataclass(frozen=True, eq=False)
class Measurement:
    """One numeric feature, with a value for each case.

    `code` is the expression that computes it. It is empty for a feature that only tells groups
    apart, such as a boolean.
    """

    code: str
    values: Numbers
    is_integer: bool = True


def measurements(inputs: list[Column]) -> list[Measurement]:
    """Return the features that vary: numbers, lengths of strings and lists, and sums of lists."""
    found = (measurement for column in inputs for measurement in _measure(column))
    return [m for m in found if m.values.min() < m.values.max()][:MAX_MEASUREMENTS]


def as_numbers(values: "tuple[float, ...] | list[float]") -> Numbers | None:
    """Return the values as an array, or None if some are too large to compute with."""
    return np.array(values, np.float64) if max(map(abs, values)) < MAX_MAGNITUDE else None


def roundest(low: float, high: float) -> float:
    """Return the number from `low` to `high` with the fewest digits. A last 5 counts as half."""
    if low <= 0 <= high:
        return 0.0
    first, last = Fraction(repr(float(low))), Fraction(repr(float(high)))
    step = Fraction(10) ** math.ceil(math.log10(max(abs(low), abs(high))))
    while True:
        for unit in (step, step / 2):
            nearest = round((first + last) / 2 / unit) * unit
            if first <= nearest <= last:
                return float(nearest)
        step /= 10


def _measure(column: Column) -> Iterator[Measurement]:
    name, values = column.variable, column.values
    if column.categories:
        for category in column.categories:
            yield Measurement("", np.array([value == category for value in values], np.float64))
    elif column.kind == "bool":
        yield Measurement("", np.array(values, np.float64))
    elif column.kind in ("int", "float"):
        if (numbers := as_numbers(values)) is not None:
            yield Measurement(name, numbers, column.kind == "int")
    else:
        yield Measurement(f"len({name})", np.array(list(map(len, values)), np.float64))
        summable = column.kind in ("list[int]", "list[float]")
        if summable and (sums := as_numbers(list(map(sum, values)))) is not None:
            yield Measurement(f"sum({name})", sums, column.kind == "list[int]")
