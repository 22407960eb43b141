"""The selection pool: the survivors of one lexicase selection, and how a case filters them."""

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Errors
from g3p.selection.pools.groups import ErrorGroups

WORD_BITS = 64
ALL_BITS = 0xFFFFFFFFFFFFFFFF
# The 64 powers of two leave different remainders when divided by this, which finds a bit's index.
BIT_MODULUS = 67
BIT_POSITIONS = np.zeros(BIT_MODULUS, np.int64)
BIT_POSITIONS[[pow(2, position, BIT_MODULUS) for position in range(WORD_BITS)]] = range(WORD_BITS)


class Pool:
    """The surviving `ErrorGroups`: a bit set ("packed") for as long as possible, then a list.

    Each case has the bit set of the population's best on it. While that holds a survivor, or the
    case has only two different errors, filtering is one AND for 64 groups. Pass/fail errors never
    need more. Other cases compare the survivors' errors one by one. The form changes no result.

    Args:
        errors: A matrix from `error_matrix`.
        epsilons: Shape (cases,). How far above the best an error may be and survive. None means 0.
        use_bits: False if the caller reads `self.errors` even where the bit sets would do.
    """

    def __init__(
        self, errors: Errors, epsilons: Errors | None = None, use_bits: bool = True
    ) -> None:
        self.grouping = ErrorGroups(errors)
        self.groups, self.cases = self.grouping.count, self.grouping.cases
        self.words = (self.groups + WORD_BITS - 1) // WORD_BITS
        self.arrays: list[np.ndarray] = []
        self.epsilons = self.floats(np.zeros(self.cases) if epsilons is None else epsilons)
        self.lowest = self.floats(np.empty(self.cases))
        self.highest = self.floats(np.empty(self.cases))
        self.find_extremes()

        self.best = self.bit_sets(self.cases)
        self.near_best = self.bit_sets(self.cases)
        self.is_two_valued = self.integers(np.ones(self.cases))
        if not self.find_best() or not use_bits:
            self.copy_errors()

        self.bits = self.bit_sets(1)
        self.word_numbers = self.integers(np.arange(self.words))
        self.bit_positions = self.integers(BIT_POSITIONS)
        self.survivors = self.integers(np.arange(self.groups))

    def floats(self, values: np.ndarray) -> intrinsics.FloatView:
        """Return a pointer to the values. Like the next two, it is valid while the pool lives."""
        return intrinsics.float64s(self.own(values, np.float64))

    def integers(self, values: np.ndarray) -> intrinsics.View:
        return intrinsics.int64s(self.own(values, np.int64))

    def bit_sets(self, count: int) -> intrinsics.View:
        return intrinsics.uint64s(self.own(np.empty(count * self.words, np.uint64), np.uint64))

    def own(self, values: np.ndarray, dtype: type) -> np.ndarray:
        array: np.ndarray = np.ascontiguousarray(values, dtype)
        self.arrays.append(array)
        return array

    def find_extremes(self) -> None:
        for case in range(self.cases):
            self.lowest[case] = self.highest[case] = self.grouping.errors[case]
        for group in range(self.groups):
            row = self.grouping.first_rows[group]
            for case in range(self.cases):
                error = self.grouping.errors[row * self.cases + case]
                self.lowest[case] = min(self.lowest[case], error)
                self.highest[case] = max(self.highest[case], error)

    def find_best(self) -> bool:
        """Fill `best`, `near_best` and `is_two_valued`. Return whether all cases are two-valued."""
        all_two_valued = True
        for case in range(self.cases):
            lowest, highest, epsilon = self.lowest[case], self.highest[case], self.epsilons[case]
            between = 0
            for word in range(self.words):
                best = near_best = 0
                first = word * WORD_BITS
                for group in range(min(first + WORD_BITS, self.groups) - 1, first - 1, -1):
                    error = self.grouping.errors[
                        self.grouping.first_rows[group] * self.cases + case
                    ]
                    best = 2 * best + (error <= lowest)
                    near_best = 2 * near_best + (error - lowest <= epsilon)
                    between += (error > lowest) & (error < highest)
                self.best[case * self.words + word] = best
                self.near_best[case * self.words + word] = near_best
            if between > 0:
                self.is_two_valued[case] = all_two_valued = False
        return all_two_valued

    def copy_errors(self) -> None:
        """Store the groups' errors case by case, the order in which filtering reads them."""
        self.errors = self.floats(np.empty(self.cases * self.groups))
        for case in range(self.cases):
            for group in range(self.groups):
                error = self.grouping.errors[self.grouping.first_rows[group] * self.cases + case]
                self.errors[case * self.groups + group] = error

    def reset(self) -> None:
        """Put every group back in the pool. Each selection starts here."""
        for word in range(self.words):
            self.bits[word] = ALL_BITS
            self.word_numbers[word] = word
        self.bits[self.words - 1] = ALL_BITS >> (self.words * WORD_BITS - self.groups)
        self.size = self.words
        self.is_packed = True

    def has_several_groups(self) -> bool:
        """Return whether more than one group survives."""
        if self.size > 1:
            return True
        bits: int = self.bits[0]
        return self.is_packed and bits & (bits - 1) != 0

    def keep_best(self, case: int) -> None:
        """Keep the survivors that are within the case's epsilon of the best survivor."""
        if self.is_packed and self.keep_best_bits(case):
            return
        self.keep_within(case, self.lowest_error(case), self.epsilons[case])

    def keep_best_bits(self, case: int) -> bool:
        """Do `keep_best` on the bit set. Return False if only the errors themselves can decide.

        The processor cannot predict whether a survivor is among the best, so nothing branches on
        it: a mask keeps everyone instead, and each word is written before it is counted.
        """
        size, row = self.size, case * self.words
        best_survivors = 0
        for position in range(size):
            best_survivors |= self.bits[position] & self.best[row + self.word_numbers[position]]
        keep_all = ALL_BITS * (best_survivors == 0)
        kept = 0
        for position in range(size):
            word = self.word_numbers[position]
            bits = self.bits[position] & (self.near_best[row + word] | keep_all)
            self.bits[kept] = bits
            self.word_numbers[kept] = word
            kept += bits != 0
        self.size = kept
        best_survivors |= self.is_two_valued[case]  # There, those who are not best all tie.
        return best_survivors != 0

    def lowest_error(self, case: int) -> float:
        """Return the survivors' lowest error on the case."""
        self.unpack()
        row = case * self.groups
        lowest = self.errors[row + self.survivors[0]]
        for position in range(1, self.size):
            lowest = min(lowest, self.errors[row + self.survivors[position]])
        return lowest

    def keep_within(self, case: int, error: float, epsilon: float) -> None:
        """Keep the survivors that are at most epsilon above the error, which one of them has."""
        self.unpack()
        row, kept = case * self.groups, 0
        for position in range(self.size):
            group = self.survivors[position]
            self.survivors[kept] = group
            kept += self.errors[row + group] - error <= epsilon
        self.size = kept

    def is_dominated(self, group: int) -> bool:
        """Return whether another group is at least as good on every case. Filters the pool."""
        self.reset()
        word, bit = group // WORD_BITS, group % WORD_BITS
        for case in range(self.cases):  # First those that the bit sets can filter by.
            if (self.best[case * self.words + word] >> bit) & 1 and self.has_several_groups():
                self.keep_best(case)
        for case in range(self.cases):
            if not self.is_two_valued[case] and self.has_several_groups():
                self.keep_within(case, self.errors[case * self.groups + group], 0)
        return self.has_several_groups()

    def unpack(self) -> None:
        """Turn the bit set into the list `survivors`, unless that has been done."""
        if not self.is_packed:
            return
        listed = 0
        for position in range(self.size):
            bits = self.bits[position]
            first = self.word_numbers[position] * WORD_BITS
            while bits != 0:
                others = bits & (bits - 1)
                self.survivors[listed] = first + self.bit_positions[(bits ^ others) % BIT_MODULUS]
                listed += 1
                bits = others
        self.size = listed
        self.is_packed = False

    def count_individuals(self) -> int:
        """Return the number of individuals in the surviving groups."""
        self.unpack()
        individuals = 0
        for position in range(self.size):
            individuals += self.grouping.sizes[self.survivors[position]]
        return individuals

    def draw(self, tie_breaker: int) -> int:
        """Return the surviving individual that 64 random bits pick, each with equal chance."""
        skip = tie_breaker % self.count_individuals()
        position = 0
        while skip >= self.grouping.sizes[self.survivors[position]]:
            skip -= self.grouping.sizes[self.survivors[position]]
            position += 1
        return self.grouping.members[self.grouping.starts[self.survivors[position]] + skip]
