"""The statistics of success counts.

On one problem the test is that of Boldi et al.: a pooled two-sided z-test, with Holm's correction.
Across problems, they are Friedman's and Wilcoxon's tests on ranks.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from math import erfc, exp, lgamma, log, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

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


def midranks(values: Sequence[Fraction]) -> list[float]:
    """Return each value's rank, from 1 for the least. Equal values share their mean rank."""
    ordered = sorted(values)
    return [(bisect_left(ordered, v) + 1 + bisect_right(ordered, v)) / 2 for v in values]


def friedman_test(ranks: Sequence[Sequence[float]]) -> float:
    """Return the p-value that the configurations rank alike, by the chi-squared approximation.

    `ranks[problem][configuration]` are midranks. The statistic is corrected for ties.
    """
    centered = np.array(ranks) - (len(ranks[0]) + 1) / 2
    if not centered.any():
        return 1.0
    degrees = len(ranks[0]) - 1
    statistic = degrees * (centered.sum(axis=0) ** 2).sum() / (centered**2).sum()
    return _chi_squared_tail(float(statistic), degrees)


def _chi_squared_tail(statistic: float, degrees: int) -> float:
    """Return the upper tail, which is a finite sum for whole degrees of freedom."""
    if not (half := statistic / 2):
        return 1.0
    powers = (degrees / 2 - n for n in range(1, degrees // 2 + 1))
    tail = sum(exp(power * log(half) - half - lgamma(power + 1)) for power in powers)
    return min(1.0, tail + (erfc(sqrt(half)) if degrees % 2 else 0))


def signed_rank_test(differences: Sequence[Fraction]) -> tuple[int, float]:
    """Return the sign of the shift, and the two-sided p-value of Wilcoxon's signed-rank test.

    Zeros are dropped. The p-value is exact over all assignments of signs, since a few runs give
    many equal differences, for which the usual tables and the normal approximation are wrong.
    """
    nonzero = [difference for difference in differences if difference]
    ranks = [round(2 * rank) for rank in midranks([*map(abs, nonzero)])]  # Doubled, to be whole.
    positive = sum(rank for rank, value in zip(ranks, nonzero, strict=True) if value > 0)
    negative = sum(ranks) - positive
    chances = np.zeros(min(positive, negative) + 1)  # Of each sum, up to the one observed.
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return (positive > negative) - (positive < negative), min(1.0, 2 * float(chances.sum()))
