"""Turning a down-sample rate into a number of cases."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias, cast

from g3p._core.bounds import require_fraction

Rate: TypeAlias = float | Literal["auto", "few", "many"]
# `auto` is the paper's rate, but never fewer than the ten cases that it gave there.
AUTO_RATE = 0.05
AUTO_MIN_CASES = 10
# These hold however many cases there are. `many` is enough to fit a formula's weights.
FIXED_SIZES = {"few": 4, "many": 250}


@lru_cache(maxsize=16, typed=True)
def share_of(total: int, rate: float) -> int:
    """Return `rate * total`, rounded half to even, and at least 1.

    The rate is taken as written in decimal: 0.035 of 300 is 10.5, not a float just above.
    """
    return max(1, round(Fraction(str(rate)) * total))


@dataclass
class FixedSize:
    """The base of the samplers that take the same number of cases in every generation."""

    rate: Rate = "auto"

    def __post_init__(self) -> None:
        if not isinstance(self.rate, str) or self.rate not in ("auto", *FIXED_SIZES):
            require_fraction("rate", cast(float, self.rate))

    def size(self, case_count: int) -> int:
        """Return the number of cases in a sample."""
        if self.rate == "auto":
            return min(case_count, max(AUTO_MIN_CASES, share_of(case_count, AUTO_RATE)))
        if isinstance(self.rate, str):
            return min(case_count, FIXED_SIZES[self.rate])
        return share_of(case_count, self.rate)

    def cost(self, case_count: int, population_size: int) -> Fraction:
        """Return the executions in a generation: every individual on every case of the sample."""
        return Fraction(population_size * self.size(case_count))
