"""Seeded draws for making and splitting cases."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")


class StableRandom:
    """Built on `Random.random` alone: the one method whose results Python promises to keep."""

    def __init__(self, seed: int | str) -> None:
        self.random = Random(str(seed)).random

    def integer(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.integer(0, len(items) - 1)]

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        """That many different items, in random order: a Fisher-Yates shuffle, cut short."""
        swapped: dict[int, int] = {}  # Only the swapped places are kept, as `items` may be long.
        drawn = []
        for index in range(count):
            other = self.integer(index, len(items) - 1)
            drawn.append(items[swapped.get(other, other)])
            swapped[other] = swapped.get(index, index)
        return drawn
