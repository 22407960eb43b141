"""PonyGE2's `GE_RANGE:n`, which stands for the alternatives 0 to n - 1."""

import re

from g3p.grammar.syntax import Alternative

INPUT_COUNT_NAME = "dataset_n_vars"
MAX_DIGITS = 18  # Past any limit, and int() refuses thousands of digits.

_RANGE = re.compile(r"GE_RANGE *: *(\S*)")


def range_size(alternative: Alternative, inputs: int | None) -> int:
    """Return how many alternatives this one stands for, or 0 if it is not a valid GE_RANGE."""
    bound = range_bound(alternative)
    if bound == INPUT_COUNT_NAME:
        return max(inputs or 0, 0)
    if bound and bound.isascii() and bound.isdigit():
        return int(bound.lstrip("0")[:MAX_DIGITS] or "0")
    return 0


def range_bound(alternative: Alternative) -> str | None:
    """Return what follows `GE_RANGE:` if that is the whole alternative, and otherwise None."""
    match alternative.lines:
        case [[lexeme]] if lexeme.kind == "BARE" and (found := _RANGE.fullmatch(lexeme.text)):
            return found[1]
    return None
