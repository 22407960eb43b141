"""Values that come again and again."""

from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item", float, str)

FEW_VALUES = 8
FREQUENT_SHARE = 0.05
LEAST_REPEATS = 3
STANDING_OUT = 3  # Times as frequent as the average value.


def frequent(values: Iterable[Item]) -> list[Item]:
    """The repeated values where there are few, or else those that stand out."""
    counts = Counter(values)
    least: float = LEAST_REPEATS
    if len(counts) > FEW_VALUES:
        least = max(least, max(FREQUENT_SHARE, STANDING_OUT / len(counts)) * counts.total())
    return sorted(value for value, count in counts.items() if count >= least)
