"""Seeded draws for making and splitting cases."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")


class StableRandom:
    """Built on `Random.random` alone: the one method whose results Python promises to keep."""

    def __init__(self, seed: int | str) -> None:
        self.share = Random(str(seed)).random

    def integer(self, least: int, most: int) -> int:
        return least + int(self.share() * (most - least + 1))

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.integer(0, len(items) - 1)]

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        """That many different items, in random order: a Fisher-Yates shuffle, cut short."""
        moved: dict[int, int] = {}  # Only the swapped places are kept, as `items` may be long.
        drawn = []
        for place in range(count):
            other = self.integer(place, len(items) - 1)
            drawn.append(items[moved.get(other, other)])
            moved[other] = moved.get(place, place)
        return drawn
