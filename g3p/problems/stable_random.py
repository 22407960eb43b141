"""Random numbers for generating and splitting cases, the same under every version of Python."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")


class StableRandom:
    """A generator built on `Random.random` alone, whose sequence Python promises to keep."""

    def __init__(self, seed: int | str) -> None:
        self.random = Random(str(seed)).random

    def integer(self, low: int, high: int) -> int:
        """Return a uniform integer from `low` to `high`, both included."""
        return low + int(self.random() * (high - low + 1))

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.integer(0, len(items) - 1)]

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        """Return `count` distinct items in random order, by a partial Fisher-Yates shuffle."""
        swapped: dict[int, int] = {}  # Only the swapped positions are kept, as `items` may be long.
        drawn = []
        for index in range(count):
            other = self.integer(index, len(items) - 1)
            drawn.append(items[swapped.get(other, other)])
            swapped[other] = swapped.get(index, index)
        return drawn
