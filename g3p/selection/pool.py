"""The candidates that are left in one selection, and how a case thins them out."""

import numpy as np

from g3p.arrays import Errors
from g3p.selection.bitsets import WORD_BITS, pack_rows
from g3p.selection.clones import Clones

# The 64 powers of two leave different remainders when divided by this, which finds a bit's place.
BIT_MODULUS = 67
BIT_PLACES = np.zeros(BIT_MODULUS, np.int64)
BIT_PLACES[[pow(2, place, BIT_MODULUS) for place in range(WORD_BITS)]] = range(WORD_BITS)


class Pool:
    """The surviving groups of clones: at first a bit set, and a list once they have to be.

    Each case has the bit set of the population's best on it. While that holds a survivor, or the
    case has only two different errors, filtering is one AND for 64 groups. Pass/fail errors never
    need more. Other cases compare the survivors' errors one by one. The form changes no result.
    """

    def __init__(self, errors: Errors, epsilons: Errors | None = None) -> None:
        self.clones = Clones(errors)
        self.groups = self.clones.count
        columns = np.ascontiguousarray(errors[np.asarray(self.clones.leaders)[: self.groups]].T)
        self.cases = len(columns)
        self.errors = columns.data
        self.epsilons = (np.zeros(self.cases) if epsilons is None else epsilons).data

        lowest = columns.min(axis=1, keepdims=True)
        is_best = columns == lowest
        is_worst = columns == columns.max(axis=1, keepdims=True)
        self.is_two_valued = (is_best | is_worst).all(axis=1).view(np.uint8).data
        self.best = self.near_best = pack_rows(is_best).data
        if epsilons is not None:
            self.near_best = pack_rows(columns <= lowest + epsilons[:, np.newaxis]).data

        self.everyone = pack_rows(np.ones((1, self.groups), np.bool_)).ravel().data
        self.words = len(self.everyone)
        self.bits = np.empty(self.words, np.uint64).data
        self.word_numbers = np.empty(self.words, np.int64).data
        self.word_bits, self.bit_places = WORD_BITS, BIT_PLACES.data
        self.survivors = np.empty(self.groups, np.int64).data
        self.fill()

    def fill(self) -> None:
        """Let everyone back in."""
        for word in range(self.words):
            self.bits[word] = self.everyone[word]
            self.word_numbers[word] = word
        self.size = self.words
        self.is_packed = True

    def fill_list(self) -> None:
        """Let everyone back in, for a selector that has no use for the bit sets."""
        for group in range(self.groups):
            self.survivors[group] = group
        self.size = self.groups
        self.is_packed = False

    def has_rivals(self) -> bool:
        """Whether more than one group is left."""
        if self.size > 1:
            return True
        return self.is_packed and self.bits[0] & (self.bits[0] - 1) != 0

    def keep_best(self, case: int) -> None:
        """Keep the survivors that are within the case's epsilon of the best survivor."""
        if self.is_packed and self.keep_best_bits(case):
            return
        self.unpack()
        lowest = self.errors[case, self.survivors[0]]
        for place in range(1, self.size):
            lowest = min(lowest, self.errors[case, self.survivors[place]])
        self.keep_up_to(case, lowest + self.epsilons[case])

    def keep_best_bits(self, case: int) -> bool:
        """The same for the bit set. False if it takes the errors themselves to decide."""
        size = self.size
        best_survivors = 0
        for place in range(size):
            best_survivors |= self.bits[place] & self.best[case, self.word_numbers[place]]
        if best_survivors == 0:
            return self.is_two_valued[case] != 0  # Then all the survivors tie.
        kept = 0
        for place in range(size):
            word = self.word_numbers[place]
            bits = self.bits[place] & self.near_best[case, word]
            # Writing first and counting after leaves the processor no branch to mispredict.
            self.bits[kept] = bits
            self.word_numbers[kept] = word
            kept += bits != 0
        self.size = kept
        return True

    def keep_up_to(self, case: int, limit: float) -> None:
        """Keep the survivors whose error is at most the limit. One of them must be."""
        self.unpack()
        kept = 0
        for place in range(self.size):
            group = self.survivors[place]
            self.survivors[kept] = group
            kept += self.errors[case, group] <= limit
        self.size = kept

    def unpack(self) -> None:
        """Make sure that the survivors are listed."""
        if not self.is_packed:
            return
        listed = 0
        for place in range(self.size):
            bits = self.bits[place]
            first = self.word_numbers[place] * self.word_bits
            while bits != 0:
                others = bits & (bits - 1)
                self.survivors[listed] = first + self.bit_places[(bits ^ others) % BIT_MODULUS]
                listed += 1
                bits = others
        self.size = listed
        self.is_packed = False

    def head_count(self) -> int:
        """How many individuals are left."""
        self.unpack()
        individuals = 0
        for place in range(self.size):
            individuals += self.clones.sizes[self.survivors[place]]
        return individuals

    def draw(self, ticket: int) -> int:
        """The individual that 64 random bits pick. Each one left has the same chance."""
        skip = ticket % self.head_count()
        place = 0
        while skip >= self.clones.sizes[self.survivors[place]]:
            skip -= self.clones.sizes[self.survivors[place]]
            place += 1
        return self.clones.members[self.clones.starts[self.survivors[place]] + skip]
