"""Parsing the text of one table cell as a number, a boolean or a list."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

from g3p.problems.readers.literals import FLOAT, INTEGER, LiteralError, parse_list

PHONE_NUMBER = re.compile(r"\s*\+(?: ?[0-9]){7}[0-9 ]*$")

_INTEGERS = re.compile(r"-?[0-9]{1,99}|\[[-0-9 ]*\]")
_JSON_NUMBER_CHARACTERS = b"0123456789.,-+eE "
_MISSING = re.compile(
    r"\s*([-\u2013\u2014?.]+|n/?a|<na>|nan|null|none|[-+]?inf(inity)?|#\S+[!?A])\s*|\s*",
    re.IGNORECASE,
)
_PLAIN_INTEGER = re.compile(INTEGER)
_PLAIN_FLOAT = re.compile(FLOAT)
_NUMBER_CHARACTERS = re.compile(r"[-+\u2212]?[.,]?[0-9][-+0-9.,eE'\u2019\s]*")
_GROUPED = {
    mark: re.compile(
        rf"[-+]?[1-9][0-9]{{0,2}}([{other}'\u2019 \xa0\u2009\u202f])[0-9]{{3}}(?:\1[0-9]{{3}})*"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_BOOLEANS = {"true": True, "false": False}
# As spreadsheets export them in German, French, Spanish, Italian, Portuguese and Dutch.
_LOCAL_BOOLEANS = {
    **dict.fromkeys(("WAHR", "VRAI", "VERDADERO", "VERO", "VERDADEIRO", "WAAR"), True),
    **dict.fromkeys(("FALSCH", "FAUX", "FALSO", "ONWAAR"), False),
}


def read_cell(text: str, decimal_mark: str = ".") -> Any:
    """Return the number, boolean or list that the text denotes, or else the text unchanged."""
    bare = text.strip()
    if bare.startswith("["):
        try:
            return parse_list(bare)
        except LiteralError:
            return text
    number = read_number(bare, decimal_mark)
    if number is not None:
        return number
    return _BOOLEANS.get(bare.lower(), _LOCAL_BOOLEANS.get(bare, text))


def read_integers(cells: Sequence[str]) -> list[Any] | None:
    """Parse a column of integers, or of PSB's lists of them, in one call; None for any other.

    This is a fast path for the commonest columns.
    """
    if not all(map(_INTEGERS.fullmatch, cells)):
        return None
    try:
        return list(json.loads(f"[{','.join(cells).replace(' ', ',')}]"))
    except ValueError:
        return None


def read_numbers(cells: Sequence[str], decimal_mark: str) -> list[Any] | None:
    """Parse a column of numbers without grouped digits in one call; None for any other.

    This is the fast path for tables of measurements.
    """
    if decimal_mark == ".":
        text = ",".join(cells)
    elif "." in (text := "\n".join(cells)):
        return None
    else:
        text = text.replace(",", ".").replace("\n", ",")
    if text.encode().translate(None, _JSON_NUMBER_CHARACTERS):
        return None
    try:
        numbers: list[Any] = json.loads(f"[{text}]")
        return numbers if len(numbers) == len(cells) and math.isfinite(sum(numbers)) else None
    except (ValueError, OverflowError):
        return None


def is_missing(cell: Any) -> bool:
    """Return whether a cell may stand for a missing value: None, NaN, empty, `?`, `NA`, `#N/A`."""
    if type(cell) is str:
        return not cell[-1:].isdigit() and _MISSING.fullmatch(cell) is not None
    return cell is None or (type(cell) is float and not math.isfinite(cell))


def is_value(text: str) -> bool:
    """Return whether the text is a number (with either decimal mark), a boolean or a list."""
    return any(type(read_cell(text, mark)) is not str for mark in ".,")


def read_number(text: str, decimal_mark: str) -> int | float | None:
    """Parse a number, whose digits may be grouped in threes; return None if it is not one.

    `007` is not a number, since reading it as one would lose its zeros.
    """
    if not _NUMBER_CHARACTERS.fullmatch(text):
        return None
    text = text.replace("\u2212", "-")
    if grouped := _GROUPED[decimal_mark].fullmatch(text):
        text = text.replace(grouped[1], "")
    if decimal_mark == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    if _PLAIN_INTEGER.fullmatch(text):
        return int(text)
    if _PLAIN_FLOAT.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    return None
