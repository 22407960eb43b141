"""When a run starts afresh, within its budget.

Some problems are solved early or never, and others only by a long attempt. The lengths of Luby,
Sinclair and Zuckerman (1993) serve both, as they share the time evenly among attempts of 1, 2, 4,
... units.
"""

from collections.abc import Iterator
from itertools import accumulate


def attempt_lengths() -> Iterator[int]:
    """Yield 1, 1, 2, 1, 1, 2, 4, ...: round n doubles up to the greatest power of 2 dividing n."""
    number = length = 1
    while True:
        yield length
        number, length = (number + 1, 1) if length == number & -number else (number, 2 * length)


def is_restart(generation: int, unit: int) -> bool:
    """Return whether an attempt ends just before that generation. A unit is in generations."""
    units, rest = divmod(generation, unit)
    return not rest and units == next(end for end in accumulate(attempt_lengths()) if end >= units)
