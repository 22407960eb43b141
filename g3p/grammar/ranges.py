"""`GE_RANGE:n`, which stands for the alternatives 0 to n - 1."""

import re
from collections.abc import Iterator

from g3p.errors import did_you_mean
from g3p.grammar.issues import Remark
from g3p.grammar.syntax import Alternative, Definition

INPUT_COUNT = "dataset_n_vars"
SIGNIFICANT_DIGITS = 18  # Past any limit, and int() refuses thousands of digits.

_RANGE = re.compile(r"GE_RANGE *: *(\S*)")
_MENTION = re.compile(r"\bGE_RANGE\b|\b(?i:GE[_ -]?RANGE) ?:")


def range_size(alternative: Alternative, inputs: int | None) -> int:
    """How many alternatives this one stands for; 0 if it is not a valid GE_RANGE."""
    bound = _bound(alternative)
    if bound == INPUT_COUNT:
        return max(inputs or 0, 0)
    if bound and bound.isascii() and bound.isdigit():
        return int(bound.lstrip("0")[:SIGNIFICANT_DIGITS] or "0")
    return 0


def broken_ranges(definitions: list[Definition], inputs: int | None) -> Iterator[Remark]:
    for definition in definitions:
        for alternative in definition.alternatives:
            for piece in alternative.pieces("BARE"):
                mention = _MENTION.search(piece.text)
                if mention and not range_size(alternative, inputs):
                    cause = _cause(_bound(alternative), inputs)
                    yield Remark(piece.offset + mention.start(), "range", cause)


def _bound(alternative: Alternative) -> str | None:
    """What follows `GE_RANGE:`, if that is the whole alternative."""
    match alternative.lines:
        case [[piece]] if piece.kind == "BARE" and (found := _RANGE.fullmatch(piece.text)):
            return found[1]
    return None


def _cause(bound: str | None, inputs: int | None) -> str:
    if bound is None:
        return (
            "a range is written in capitals as a whole alternative, as in `<digit> ::= GE_RANGE:10`"
            ". If this is meant as text, quote it."
        )
    if bound == INPUT_COUNT:
        lack = "no cases were given" if inputs is None else "the cases have no inputs"
        return f"GE_RANGE:{INPUT_COUNT} counts the inputs of the training cases, but {lack}."
    hint = did_you_mean(bound[: 2 * len(INPUT_COUNT)], [INPUT_COUNT])
    return f"GE_RANGE takes a whole number from 1 up, or {INPUT_COUNT}.{hint}"
