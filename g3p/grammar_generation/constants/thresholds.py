"""Where an output changes along an input."""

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
    """`code` is compared with `value`, which itself belongs to the cases above or below."""

    code: str
    value: float
    in_upper_band: bool

    @property
    def tests(self) -> list[str]:
        signs = ("<", ">=") if self.in_upper_band else ("<=", ">")
        return [f"{self.code} {operator} {self.value}" for operator in signs]


def thresholds(outcomes: Indices, measurements: list[Measurement]) -> Iterator[Threshold]:
    """Peel the cases: those at one end of a measurement that share an outcome, again and again.

    Each step takes the run that chance explains worst, and yields the cut between it and the cases
    that are left. `outcomes` numbers the distinct outputs from 0.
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
    """The roundest number in the gap. Bands include their lower end, unless a case says not."""
    value = roundest(below, above)
    return Threshold(
        measurement.code, int(value) if measurement.is_integer else value, bool(value > below)
    )


def _run_length(outcomes: Indices, values: np.ndarray) -> int:
    """How many cases from the start share an outcome, and a cut can part from the rest."""
    change = int(np.argmax(outcomes != outcomes[0]))
    return int(np.argmax(values == values[change]))
