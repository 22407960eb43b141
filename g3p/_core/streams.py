"""Random streams for the compiled loops: one for each individual, all derived from one key.

The generator is SplitMix64. Masking after each product makes Python's integers wrap as C's do,
so the numbers are the same compiled and interpreted.
"""

import numpy as np

MASK = 0xFFFFFFFFFFFFFFFF
INCREMENT = 0x9E3779B97F4A7C15
FIRST_MULTIPLIER = 0xBF58476D1CE4E5B9
SECOND_MULTIPLIER = 0x94D049BB133111EB
UNIT = 2.0**-53


def draw_key(rng: np.random.Generator) -> int:
    """Draw the key for a new family of streams."""
    return int(rng.integers(1 << 63))


def scramble(bits: int) -> int:
    bits = ((bits ^ (bits >> 30)) * FIRST_MULTIPLIER) & MASK
    bits = ((bits ^ (bits >> 27)) * SECOND_MULTIPLIER) & MASK
    return bits ^ (bits >> 31)


class Streams:
    """A family of independent streams, of which one is open at a time."""

    def __init__(self, key: int) -> None:
        self.key = key
        self.open(0)

    def open(self, number: int) -> None:
        """Go to the start of one stream, whatever was drawn before."""
        self.state = scramble(self.key ^ scramble((number + INCREMENT) & MASK))

    def bits(self) -> int:
        self.state = (self.state + INCREMENT) & MASK
        return scramble(self.state)

    def below(self, count: int) -> int:
        """Return a uniform integer in 0..count-1. The bias is under count / 2**64."""
        return self.bits() % count

    def chance(self, probability: float) -> bool:
        return (self.bits() >> 11) * UNIT < probability
