"""What a cell's text spells: a number in some notation, a boolean, a list, or only itself."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

from g3p.problems.readers.literals import FLOAT, INTEGER, LiteralError, parse_list

_INTEGERS = re.compile(r"-?[0-9]{1,99}|\[[-0-9 ]*\]")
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
    """The value that the text spells. Text that spells none is returned as it is."""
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
    """A whole column of integers or PSB's lists of them, the commonest kinds, in one quick call."""
    if not all(map(_INTEGERS.fullmatch, cells)):
        return None
    try:
        return list(json.loads(f"[{','.join(cells).replace(' ', ',')}]"))
    except ValueError:
        return None


def is_value(text: str) -> bool:
    """Whether the text spells more than a string, with either decimal mark."""
    return any(type(read_cell(text, mark)) is not str for mark in ".,")


def read_number(text: str, decimal_mark: str) -> int | float | None:
    """Digits may be grouped in threes. `007` is no number, as that would lose its zeros."""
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
