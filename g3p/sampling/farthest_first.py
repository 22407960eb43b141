"""Farthest-first traversal of the cases: the paper's Algorithm 1.

The distance between two cases is the Hamming distance between their solve vectors. Only the
distances to the latest case chosen are ever needed, so memory is linear in the number of cases.
"""

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Indices
from g3p._core.bitsets import BitSets
from g3p._core.streams import Streams, draw_key

MASK = 0xFFFFFFFFFFFFFFFF
EVERY_OTHER_BIT = 0x5555555555555555
EVERY_OTHER_PAIR = 0x3333333333333333
EVERY_OTHER_NIBBLE = 0x0F0F0F0F0F0F0F0F
ONE_IN_EACH_BYTE = 0x0101010101010101
MAXIMALLY_FAR = 1 << 62


def farthest_first(
    solves: BitSets, size: int, rng: np.random.Generator, stop_distance: int = -1
) -> Indices:
    """A random case, then always the one farthest from its nearest in the sample; ties at random.

    Ends at `size` cases, or as soon as no case is more than `stop_distance` from the sample.
    """
    cases = RemainingCases(solves, draw_key(rng))
    sample = [cases.pop_random()]
    while len(sample) < size and cases.count > 0:
        cases.update_min_distances(sample[len(sample) - 1])
        if cases.max_min_distance <= stop_distance:
            break
        sample.append(cases.pop_farthest())
    return np.array(sample, np.int64)


def count_bits(word: int) -> int:
    """Add neighboring bits, then pairs, then nibbles; the product sums the bytes in the top one."""
    word -= (word >> 1) & EVERY_OTHER_BIT
    word = (word & EVERY_OTHER_PAIR) + ((word >> 2) & EVERY_OTHER_PAIR)
    word = (word + (word >> 4)) & EVERY_OTHER_NIBBLE
    return ((word * ONE_IN_EACH_BYTE) & MASK) >> 56


class RemainingCases:
    """The cases outside the sample, each with its distance to the nearest case inside."""

    def __init__(self, solves: BitSets, key: int) -> None:
        self.count, self.words = solves.shape
        words, cases = solves.ravel(), np.arange(self.count, dtype=np.int64)
        distances, ties = np.full_like(cases, MAXIMALLY_FAR), np.empty_like(cases)
        self.arrays = words, cases, distances, ties
        self.solves, self.cases = intrinsics.uint64s(words), intrinsics.int64s(cases)
        self.min_distances, self.ties = intrinsics.int64s(distances), intrinsics.int64s(ties)
        self.max_min_distance = MAXIMALLY_FAR
        self.streams = Streams(key)

    def distance(self, one: int, other: int) -> int:
        solves, words, differences = self.solves, self.words, 0
        for word in range(words):
            differences += count_bits(solves[one * words + word] ^ solves[other * words + word])
        return differences

    def update_min_distances(self, newest: int) -> None:
        if self.max_min_distance == 0:
            return
        farthest = 0
        for position in range(self.count):
            distance = self.min_distances[position]
            if distance > 0:
                distance = min(distance, self.distance(self.cases[position], newest))
                self.min_distances[position] = distance
                farthest = max(farthest, distance)
        self.max_min_distance = farthest

    def pop_farthest(self) -> int:
        if self.max_min_distance == 0:  # Every case has a synonym in the sample, so all tie.
            return self.pop_random()
        tied = 0
        for position in range(self.count):
            self.ties[tied] = position
            tied += self.min_distances[position] == self.max_min_distance
        return self.pop(self.ties[self.streams.below(tied)])

    def pop_random(self) -> int:
        return self.pop(self.streams.below(self.count))

    def pop(self, position: int) -> int:
        case = self.cases[position]
        self.count -= 1
        self.cases[position] = self.cases[self.count]
        self.min_distances[position] = self.min_distances[self.count]
        return case
