"""Finding the values that a column repeats often."""

from collections import Counter
from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item", float, str)

MAX_FEW_VALUES = 8
FREQUENT_SHARE = 0.05
MIN_REPEATS = 3
FREQUENCY_FACTOR = 3  # Times as frequent as the average value.


def frequent(values: Iterable[Item]) -> list[Item]:
    """Return the repeated values if there are few distinct ones, or else those that stand out."""
    counts = Counter(values)
    minimum: float = MIN_REPEATS
    if len(counts) > MAX_FEW_VALUES:
        minimum = max(minimum, max(FREQUENT_SHARE, FREQUENCY_FACTOR / len(counts)) * counts.total())
    return sorted(value for value, count in counts.items() if count >= minimum)
