"""Where an output changes along an input."""

import math
from collections.abc import Iterator

import numpy as np

from g3p.arrays import Indices
from g3p.grammar.writing.measurements import Measurement, roundest

MOST_PEELS = 12
SURPRISE = math.log(1000)  # A run counts if chance would make it less than once in a thousand.


def thresholds(
    outcomes: Indices, measurements: list[Measurement]
) -> Iterator[tuple[Measurement, float]]:
    """Peel the cases: those at one end of a measurement that share an outcome, again and again.

    Each step takes the run that chance explains worst, and yields the roundest number between it
    and the cases that are left. `outcomes` numbers the distinct outputs from 0.
    """
    orders = [np.argsort(m.values, kind="stable") for m in measurements]
    left = np.ones(len(outcomes), bool)
    rarity = np.log(len(outcomes) / np.maximum(np.bincount(outcomes), 1))
    for _ in range(MOST_PEELS):
        runs = []
        for measurement, order in zip(measurements, orders, strict=True):
            ascending = order[left[order]]
            for cases in (ascending, ascending[::-1]):
                length = _run_length(outcomes[cases], measurement.values[cases])
                runs.append(((length - 1) * rarity[outcomes[cases[0]]], measurement, cases, length))
        if not runs:
            return
        surprise, measurement, cases, length = max(runs, key=lambda run: run[0])
        if surprise < SURPRISE:
            return
        left[cases[:length]] = False
        if measurement.code:
            yield measurement, roundest(*sorted(measurement.values[cases[length - 1 : length + 1]]))


def _run_length(outcomes: Indices, values: np.ndarray) -> int:
    """How many cases from the start share an outcome, and a cut can part from the rest."""
    change = int(np.argmax(outcomes != outcomes[0]))
    return int(np.argmax(values == values[change]))
