"""The statistics of success counts.

The test is that of Boldi et al.: a pooled two-sided z-test, with Holm's correction.
"""

from collections.abc import Sequence
from math import erfc, sqrt
from statistics import NormalDist
from typing import NamedTuple

SIGNIFICANCE_LEVELS = (0.1, 0.05, 0.01)  # For one, two and three stars.
ALPHA = 0.05
POWER = 0.8


class Proportion(NamedTuple):
    """A binomial sample: `hits` out of `runs`."""

    hits: int
    runs: int

    @property
    def rate(self) -> float:
        return self.hits / self.runs


def wilson_interval(proportion: Proportion) -> tuple[float, float]:
    """Return the Wilson score interval: the rates that a test at `ALPHA` would not reject."""
    z = NormalDist().inv_cdf(1 - ALPHA / 2)
    hits, runs = proportion
    center = (hits + z * z / 2) / (runs + z * z)
    half_width = z * sqrt(hits * (runs - hits) / runs + z * z / 4) / (runs + z * z)
    return (center - half_width if hits else 0.0, center + half_width if hits < runs else 1.0)


def z_test(first: Proportion, second: Proportion) -> float:
    """Return the two-sided p-value, with pooled variance and no continuity correction."""
    pooled = Proportion(first.hits + second.hits, first.runs + second.runs).rate
    variance = pooled * (1 - pooled) * (1 / first.runs + 1 / second.runs)
    return erfc(abs(first.rate - second.rate) / sqrt(2 * variance)) if variance else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    """Return Holm-adjusted p-values, in the given order.

    The smallest of m is multiplied by m, the next by m - 1, and so on, but none may fall below
    the one before.
    """
    adjusted, floor = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = adjusted[index] = min(1.0, max(floor, (len(p_values) - rank) * p_values[index]))
    return adjusted


def star_count(p_value: float) -> int:
    """Return how many of the significance levels the p-value is below."""
    return sum(p_value < level for level in SIGNIFICANCE_LEVELS)


def detectable_gap(runs: int, tests: int) -> int | None:
    """Return the least gap in percentage points, around 50%, that the test finds with `POWER`.

    That is at Holm's first step for a family of `tests`. None if even 0% against 100% is missed.
    """
    normal = NormalDist()
    needed = normal.inv_cdf(1 - ALPHA / tests / 2) * sqrt(0.5 / runs)
    for points in range(1, 101):
        gap = points / 100
        if gap >= needed + normal.inv_cdf(POWER) * sqrt((1 - gap * gap) / (2 * runs)):
            return points
    return None
