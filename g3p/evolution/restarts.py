"""A run's attempts: how long each lasts, and which shape of program it evolves.

Some problems are solved early or never, and others only by a long attempt. The lengths of Luby,
Sinclair and Zuckerman (1993) serve both, as they share the time evenly among attempts of 1, 2, 4,
... units.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

_HEAD_START = 0.2  # In units. It orders the shapes that have had no attempt yet by weight.


class Attempt(NamedTuple):
    shape: int
    units: int


def attempt_lengths() -> Iterator[int]:
    """Yield 1, 1, 2, 1, 1, 2, 4, ...: round n doubles up to the greatest power of 2 dividing n."""
    number = length = 1
    while True:
        yield length
        number, length = (number + 1, 1) if length == number & -number else (number, 2 * length)


class Schedule:
    """Every attempt, by its number. The next is for the shape furthest behind its share of time."""

    def __init__(self, shape_weights: Sequence[int]) -> None:
        self._weights = shape_weights or [1]
        self._lengths = [attempt_lengths() for _ in self._weights]
        self._spent = [_HEAD_START] * len(self._weights)
        self._attempts: list[Attempt] = []

    def __getitem__(self, number: int) -> Attempt:
        while len(self._attempts) <= number:
            shape = min(range(len(self._weights)), key=lambda s: self._spent[s] / self._weights[s])
            self._attempts.append(Attempt(shape, next(self._lengths[shape])))
            self._spent[shape] += self._attempts[-1].units
        return self._attempts[number]
