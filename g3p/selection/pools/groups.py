"""Grouping the individuals whose error vectors are equal.

No case can tell them apart, so a selector may work on the groups and draw a member last.
"""

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Errors, Indices
from g3p._core.streams import Streams

MASK = 0xFFFFFFFFFFFFFFFF
HASH_BITS = 64
EMPTY_SLOT = -1


class ErrorGroups:
    """The groups of equal rows in a contiguous error matrix.

    Groups are numbered in order of first appearance, and list their members in row order.
    """

    def __init__(self, errors: Errors) -> None:
        self.individuals, self.cases = len(errors), len(errors.T)
        values, salts = errors.ravel(), np.empty(self.cases, np.uint64)
        self.arrays = [values, salts]
        self.errors = intrinsics.float64s(values)
        self.error_bits = intrinsics.uint64s(values.view(np.uint64))
        self.salts = intrinsics.uint64s(salts)
        streams = Streams(0)
        for case in range(self.cases):
            self.salts[case] = streams.bits()

        self.groups = np.empty(self.individuals, np.int64)
        self.group_of = intrinsics.int64s(self.groups)
        self.first_rows, self.sizes = (
            self.table(self.individuals, 0),
            self.table(self.individuals, 0),
        )
        self.count = 0
        self.find_groups(len(errors).bit_length() + 1)

        self.starts, self.members = self.table(self.count, 0), self.table(self.individuals, 0)
        self.list_members()

    def table(self, length: int, value: int) -> intrinsics.View:
        """Return a pointer to `length` copies of the value, valid while this object lives."""
        array = np.full(length, value, np.int64)
        self.arrays.append(array)
        return intrinsics.int64s(array)

    def representatives(self) -> Indices:
        """Return the row of each group's first member."""
        return np.array([self.first_rows[group] for group in range(self.count)], np.int64)

    def find_groups(self, table_bits: int) -> None:
        """Look each row up in a hash table of the groups so far, probing linearly."""
        slots = 1 << table_bits
        table = self.table(slots, EMPTY_SLOT)
        for row in range(self.individuals):
            slot = self.hash_of(row) >> (HASH_BITS - table_bits)
            while table[slot] != EMPTY_SLOT and not self.are_equal(
                row, self.first_rows[table[slot]]
            ):
                slot = (slot + 1) & (slots - 1)
            if table[slot] == EMPTY_SLOT:
                table[slot] = self.count
                self.first_rows[self.count] = row
                self.count += 1
            self.group_of[row] = table[slot]
            self.sizes[table[slot]] += 1

    def hash_of(self, row: int) -> int:
        total = 0
        for case in range(self.cases):
            # Drop the sign, since -0.0 equals 0.0. Fold, since round numbers have no low bits.
            bits = (self.error_bits[row * self.cases + case] << 1) & MASK
            total += (bits ^ (bits >> (HASH_BITS // 2))) * self.salts[case]
        return total & MASK

    def are_equal(self, row: int, other: int) -> bool:
        errors, cases, case = self.errors, self.cases, 0
        while case < cases and errors[row * cases + case] == errors[other * cases + case]:
            case += 1
        return case == cases

    def list_members(self) -> None:
        """Fill `starts` and `members` by a counting sort, each group from its end."""
        end = 0
        for group in range(self.count):
            end += self.sizes[group]
            self.starts[group] = end
        for row in range(self.individuals - 1, -1, -1):
            group = self.group_of[row]
            self.starts[group] -= 1
            self.members[self.starts[group]] = row
