"""The random values that the suites' inputs are made of."""

import string
from collections.abc import Sequence
from math import floor

from g3p.problems.stable_random import Item, StableRandom

LOWERCASE = string.ascii_lowercase
PRINTABLE = "".join(map(chr, range(32, 127)))
GRAPHIC = PRINTABLE.removeprefix(" ")
VISIBLE = PRINTABLE + "\n\t"  # The suites' word for these.


class Draws(StableRandom):
    """Seeded draws. Every range includes both of its ends."""

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def uniform(self, low: float, high: float) -> float:
        return low + (high - low) * self.random()

    def integers(self, length: int, low: int, high: int) -> list[int]:
        random, count = self.random, high - low + 1
        return [low + int(random() * count) for _ in range(length)]

    def floats(self, length: int, low: float, high: float) -> list[float]:
        return [self.uniform(low, high) for _ in range(length)]

    def text(self, length: int, alphabet: str) -> str:
        random, count = self.random, float(len(alphabet))
        return "".join([alphabet[floor(random() * count)] for _ in range(length)])

    def mixed_text(self, length: int, alphabet: str, *others: tuple[str, float]) -> str:
        """Draw each character from one of `others`, with its chance, or else from `alphabet`."""
        characters = []
        for _ in range(length):
            source, point = alphabet, self.random()
            for other, probability in others:
                if 0 <= point < probability:
                    source = other
                point -= probability
            characters.append(source[int(self.random() * len(source))])
        return "".join(characters)

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        return self.sample(items, len(items))
