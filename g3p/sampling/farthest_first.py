"""Farthest-first traversal of the cases: the paper's Algorithm 1.

The paper is Boldi et al., "Informed Down-Sampled Lexicase Selection" (arXiv 2301.01488). The
function `farthest_first` follows its lines:

    Line  In the paper                          Here
    Data  D(c_i, c_j)                           `RemainingCases.distance`
    1     T <- all training cases               `cases = RemainingCases(...)`
    2, 4  ds <- {T.popRandomCase()}             `sample = [cases.pop_random()]`
    3     size <- r * |T|                       `size`, from `sizes.FixedSize.size`
    5     while |ds| < size                     the `while` loop
    6-8   MinDist_i <- least distance to ds     `cases.update_min_distances(...)`
    9     ds.add(T.popMaxMinDistCase())         `sample.append(cases.pop_farthest())`
    11    return ds                             `return`

D is the Hamming distance between two cases' solve vectors. The paper keeps a matrix of it. Here
MinDist is updated from the latest case alone, which gives the same values in memory that is linear
in the number of cases. `stop_distance` is not in Algorithm 1: only `Adaptive` uses it.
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
    """Return a random case, then always the case farthest from its nearest in the sample.

    Ties are broken at random.

    Args:
        solves: Shape (cases, words). Each case's solve vector.
        size: The number of cases to return, if there are that many.
        rng: The source of the first case and of the tie-breaks.
        stop_distance: Stop early once no case is farther than this from the sample.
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
    """Count the set bits: add neighbors, then pairs, then nibbles, then all bytes at once."""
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
        """Return the number of parents that pass one of the two cases and fail the other."""
        solves, words, differences = self.solves, self.words, 0
        for word in range(words):
            differences += count_bits(solves[one * words + word] ^ solves[other * words + word])
        return differences

    def update_min_distances(self, newest: int) -> None:
        """Lower each case's distance to the sample, which has just gained the case `newest`."""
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
        """Remove and return a case with the greatest distance, drawn uniformly among ties."""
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
        """Remove and return the case at that position. The last case takes its position."""
        case = self.cases[position]
        self.count -= 1
        self.cases[position] = self.cases[self.count]
        self.min_distances[position] = self.min_distances[self.count]
        return case
