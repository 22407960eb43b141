"""Grouping the individuals whose error vectors are equal.

No case can tell such clones apart, so a selector may work on the groups and draw a member last.
"""

import numpy as np

from g3p.arrays import Errors
from g3p.streams import Streams

MASK = 0xFFFFFFFFFFFFFFFF
HASH_BITS = 64
VACANT = -1


class Clones:
    """Groups are numbered in order of first appearance, and list their members in row order."""

    def __init__(self, errors: Errors) -> None:
        self.individuals, self.cases = len(errors), len(errors.T)
        self.errors = errors.data
        self.error_bits = errors.view(np.uint64).data
        self.salts = np.empty(self.cases, np.uint64).data
        streams = Streams(0)
        for case in range(self.cases):
            self.salts[case] = streams.bits()

        self.group_of = np.empty(self.individuals, np.int64).data
        self.leaders = np.empty(self.individuals, np.int64).data
        self.sizes = np.zeros(self.individuals, np.int64).data
        self.count = 0
        self.find_groups(len(errors).bit_length() + 1)

        self.starts = np.empty(self.count, np.int64).data
        self.members = np.empty(self.individuals, np.int64).data
        self.list_members()

    def find_groups(self, table_bits: int) -> None:
        """Look each row up in a hash table of the groups so far, probing linearly."""
        slots = 1 << table_bits
        table = np.full(slots, VACANT, np.int64).data
        for row in range(self.individuals):
            slot = self.hash_of(row) >> (HASH_BITS - table_bits)
            while table[slot] != VACANT and not self.are_equal(row, self.leaders[table[slot]]):
                slot = (slot + 1) & (slots - 1)
            if table[slot] == VACANT:
                table[slot] = self.count
                self.leaders[self.count] = row
                self.count += 1
            self.group_of[row] = table[slot]
            self.sizes[table[slot]] += 1

    def hash_of(self, row: int) -> int:
        total = 0
        for case in range(self.cases):
            # Drop the sign, since -0.0 equals 0.0. Fold, since round numbers have no low bits.
            bits = (self.error_bits[row, case] << 1) & MASK
            total += (bits ^ (bits >> (HASH_BITS // 2))) * self.salts[case]
        return total & MASK

    def are_equal(self, row: int, other: int) -> bool:
        case = 0
        while case < self.cases and self.errors[row, case] == self.errors[other, case]:
            case += 1
        return case == self.cases

    def list_members(self) -> None:
        """A counting sort, which fills each group from its end."""
        end = 0
        for group in range(self.count):
            end += self.sizes[group]
            self.starts[group] = end
        for row in range(self.individuals - 1, -1, -1):
            group = self.group_of[row]
            self.starts[group] -= 1
            self.members[self.starts[group]] = row
