"""The sandbox's limits. They count work, never seconds, so results do not depend on the machine."""

from dataclasses import dataclass

from g3p.errors import InputError

NATIVE_INTEGER_BITS = 64
# Fixed limits that stand in for Python's own, which vary with its version and the caller's stack.
MAX_SYNTAX_DEPTH = 500
MAX_NESTED_LOOPS = 20
MAX_NESTING = 60  # Of containers in containers, and of calls in calls.


class LimitError(Exception):
    """An execution exceeded a limit."""


@dataclass(frozen=True)
class Limits:
    """The limits of one execution. `Sandbox` describes each."""

    max_loops: int = 1000
    max_length: int = 1000
    integer_bits: int = NATIVE_INTEGER_BITS

    def __post_init__(self) -> None:
        for name, least, most in (
            ("max_loops", 0, 10**15),
            ("max_length", 1, 10**9),
            ("integer_bits", NATIVE_INTEGER_BITS, 10**6),
        ):
            value = getattr(self, name)
            if type(value) is not int or not least <= value <= most:
                raise InputError(
                    f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}"
                )
