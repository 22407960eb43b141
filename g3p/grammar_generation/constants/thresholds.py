"""Thresholds: the values of an input at which the output changes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from g3p._core.arrays import Indices
from g3p.grammar_generation.constants.measurements import Measurement, roundest

MAX_PEELS = 16
MIN_SURPRISAL = math.log(1000)  # A run counts if chance would make it less than once in a thousand.


@dataclass(frozen=True, order=True)
class Threshold:
    """A cut of the expression `code` at `value`. `in_upper_band` says where equality belongs."""

    code: str
    value: float
    in_upper_band: bool

    @property
    def tests(self) -> list[str]:
        """The comparisons that hold below the cut and above it."""
        signs = ("<", ">=") if self.in_upper_band else ("<=", ">")
        return [f"{self.code} {operator} {self.value}" for operator in signs]


def thresholds(outcomes: Indices, measurements: list[Measurement]) -> Iterator[Threshold]:
    """Repeatedly peel off a run of cases at one end of a measurement that share an outcome.

    Each step takes the run that chance explains worst, and yields the cut between it and the
    remaining cases. `outcomes` numbers the distinct outputs from 0.
    """
    orders = [np.argsort(m.values, kind="stable") for m in measurements]
    remaining = np.ones(len(outcomes), bool)
    information = np.log(len(outcomes) / np.maximum(np.bincount(outcomes), 1))
    for _ in range(MAX_PEELS):
        runs = []
        for measurement, order in zip(measurements, orders, strict=True):
            ascending = order[remaining[order]]
            for cases in (ascending, ascending[::-1]):
                length = _run_length(outcomes[cases], measurement.values[cases])
                runs.append(
                    ((length - 1) * information[outcomes[cases[0]]], measurement, cases, length)
                )
        if not runs:
            return
        surprisal, measurement, cases, length = max(runs, key=lambda run: run[0])
        if surprisal < MIN_SURPRISAL:
            return
        remaining[cases[:length]] = False
        if measurement.code:
            yield _cut(measurement, *sorted(measurement.values[cases[length - 1 : length + 1]]))


def _cut(measurement: Measurement, below: float, above: float) -> Threshold:
    """Cut at the roundest number in the gap. It joins the upper band, unless a case says not."""
    value = roundest(below, above)
    return Threshold(
        measurement.code, int(value) if measurement.is_integer else value, bool(value > below)
    )


def _run_length(outcomes: Indices, values: np.ndarray) -> int:
    """Count the leading cases that share an outcome, and that a cut can part from the rest."""
    change = int(np.argmax(outcomes != outcomes[0]))
    return int(np.argmax(values == values[change]))
