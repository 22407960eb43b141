"""The statistics of success counts and of errors.

On one problem the test of counts is that of Boldi et al., a pooled two-sided z-test, and that of
errors is Mann and Whitney's. Across problems, they are Friedman's and Wilcoxon's tests on ranks.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil, comb, erfc, exp, floor, lgamma, log, sqrt
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

SIGNIFICANCE_LEVELS = (0.1, 0.05, 0.01)  # For one, two and three stars.
ALPHA = 0.05
POWER = 0.8
_MAX_EXACT_RUNS = 8  # In the smaller group. SciPy draws the same line.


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
    adjusted, least = [1.0] * len(p_values), 0.0
    for place, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        least = adjusted[index] = min(1.0, max(least, (len(p_values) - place) * p_values[index]))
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


def quantiles(values: Sequence[float], shares: Sequence[float]) -> list[float]:
    """Return the quantiles by linear interpolation, as NumPy does. Values may be `inf`."""
    ordered, found = sorted(values), []
    for position in (share * (len(values) - 1) for share in shares):
        below, above = ordered[floor(position)], ordered[ceil(position)]
        found.append(below if below == above else below + (above - below) * (position % 1))
    return found


def mann_whitney_test(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    """Return Vargha and Delaney's A, and the two-sided p-value of the Mann-Whitney U test.

    A is the chance that a value of `first` exceeds one of `second`, where a tie counts half. The
    p-value is exact for a small sample without ties. Otherwise it is from the normal approximation,
    corrected for ties and for continuity.
    """
    pooled, pairs = [*first, *second], len(first) * len(second)
    u = sum(midranks(pooled)[: len(first)]) - len(first) * (len(first) + 1) / 2
    ties = sum(count**3 - count for count in Counter(pooled).values())
    fewer, total = min(len(first), len(second)), len(pooled)
    if not ties and fewer <= _MAX_EXACT_RUNS:
        tail = _orders_up_to(round(min(u, pairs - u)), fewer, total - fewer)
        return u / pairs, min(1.0, 2 * tail / comb(total, fewer))
    variance = pairs * (total + 1 - ties / (total * (total - 1))) / 12
    gap = max(0.0, abs(u - pairs / 2) - 0.5)
    return u / pairs, erfc(gap / sqrt(2 * variance)) if gap else 1.0


def _orders_up_to(u: int, fewer: int, more: int) -> int:
    """Count the orders of two samples whose U is at most `u`.

    Those with each U are the coefficients of the product of (1 - q^(more + i)) / (1 - q^i), for i
    from 1 to `fewer`.
    """
    counts = [1] + [0] * u
    for i in range(1, fewer + 1):
        for power in range(u, more + i - 1, -1):
            counts[power] -= counts[power - more - i]
        for power in range(i, u + 1):
            counts[power] += counts[power - i]
    return sum(counts)


class Ranking(NamedTuple):
    """The configurations' ranks, on the problems that all of them have run."""

    mean_ranks: dict[str, float]  # By label. The best is 1.
    p_value: float | None  # Of Friedman's test.


def rank(values: Mapping[str, Sequence[Any]], min_tested: int) -> Ranking:
    """Rank configurations by their value on each problem: lowest first, and None if not run.

    There is no test of fewer than `min_tested` configurations, or on one problem.
    """
    ranks = [midranks(row) for row in zip(*values.values(), strict=True) if None not in row]
    if not ranks or len(values) < 2:
        return Ranking({}, None)
    means = (sum(own) / len(own) for own in zip(*ranks, strict=True))
    is_tested = len(values) >= min_tested and len(ranks) > 1
    return Ranking(
        dict(zip(values, means, strict=True)), friedman_test(ranks) if is_tested else None
    )


def midranks(values: Sequence[Fraction | float]) -> list[float]:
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
    ranks = [round(2 * own) for own in midranks([*map(abs, nonzero)])]  # Doubled, to be whole.
    positive = sum(own for own, value in zip(ranks, nonzero, strict=True) if value > 0)
    negative = sum(ranks) - positive
    chances = np.zeros(min(positive, negative) + 1)  # Of each sum, up to the one observed.
    chances[0] = 1
    for own in ranks:
        chances[own:] += chances[:-own].copy()
        chances /= 2
    return (positive > negative) - (positive < negative), min(1.0, 2 * float(chances.sum()))
