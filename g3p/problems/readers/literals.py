"""Parsing list literals in PSB's notation (`[1 2]`), JSON's and Python's, without `eval`."""

import codecs
import json
import re
from typing import Any

from g3p.problems.value_types import MAX_NESTING

# Python refuses to convert integers of many more digits, as that takes quadratic time.
INTEGER = r"[-+]?(?:0|[1-9][0-9]{0,3999})"
FLOAT = r"[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*|(?=[eE]))|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

_TOKEN = re.compile(
    rf"""(?:
        (?P<float>{FLOAT})(?![\w.+-]) | (?P<int>{INTEGER})(?![\w.+-])
      | (?P<bool>(?i:true|false))\b
      | (?P<str>"[^"\\]*(?:\\.[^"\\]*)*" | '[^'\\]*(?:\\.[^'\\]*)*')
      | (?P<open>[\[(])
    )""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_SPACE = re.compile(r"\s*")
_SPACE_AND_COMMENTS = re.compile(r"\s*(?:#.*\s*)*")
_PYTHON_ESCAPE = re.compile(
    r"""\\(?:[\n\\'"abfnrtv]|[0-3][0-7]{2}|[0-7]{1,2}|x..|u.{4}|U.{8}|N\{[^}]{1,99}\})"""
)
_ONLY_NUMBERS = re.compile(r"\[[-0-9.eE ]*\]")
_CLOSERS = {"[": "]", "(": ")"}


class LiteralError(ValueError):
    """The text is not a valid literal. `position` is the index of the offending character."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(cause)
        self.position = position


def parse_list(text: str) -> list[Any]:
    """Parse a text that is exactly one list. Spaces, commas or semicolons separate the items."""
    if _ONLY_NUMBERS.fullmatch(text):  # The commonest cell, which json reads much faster.
        try:
            return list(json.loads(text.replace(" ", ",")))
        except ValueError:
            pass
    items, end = LiteralParser(text, python=False).value_at(0)
    if end < len(text):
        raise LiteralError("more follows the list", end)
    return list(items)


class LiteralParser:
    """A recursive-descent parser. With `python`, escapes, commas and comments are Python's."""

    def __init__(self, text: str, *, python: bool) -> None:
        self.text, self.python = text, python
        self._space = _SPACE_AND_COMMENTS if python else _SPACE

    def value_at(self, start: int, depth: int = 0) -> tuple[Any, int]:
        """Parse the value at `start`, and return it with the position after it."""
        token = _TOKEN.match(self.text, start)
        if token is None:
            raise LiteralError("expected a number, a boolean, a quoted string or a list", start)
        if token.lastgroup == "open":
            items, _, end = self.items_at(start, depth + 1)
            return items, end
        if token.lastgroup == "str":
            return self._string(token[0], start), token.end()
        if token.lastgroup == "bool":
            return token[0].lower() == "true", token.end()
        return (int if token.lastgroup == "int" else float)(token[0]), token.end()

    def items_at(self, start: int, depth: int) -> tuple[list[Any], list[int], int]:
        """Parse the list at `start`. Return its items, their positions, and its end."""
        if depth > MAX_NESTING:
            raise LiteralError(f"lists are nested deeper than the limit of {MAX_NESTING}", start)
        text, closer = self.text, _CLOSERS[self.text[start]]
        items: list[Any] = []
        starts, separator = [], "," if self.python else None
        position = self.skip_space(start + 1)
        while not text.startswith(closer, position):
            item, end = self.value_at(position, depth)
            items.append(item)
            starts.append(position)
            position = self.skip_space(end)
            if position == len(text):
                raise LiteralError("the list is never closed", start)
            if text[position] != closer:
                # One separator throughout: in `[1,5 2,5]` the commas may be decimal marks.
                found = text[position] if text[position] in ",;" else " " * (position > end)
                separator = separator or found
                if not found or found != separator:
                    raise LiteralError(f"expected {separator or ','!r} or {closer!r}", position)
                position = self.skip_space(position + (found != " "))
        return items, starts, position + 1

    def skip_space(self, position: int) -> int:
        space = self._space.match(self.text, position)
        return space.end() if space else position

    def _string(self, quoted: str, start: int) -> str:
        if "\\" not in quoted:
            return quoted[1:-1]
        if not self.python:
            try:
                return str(json.loads(quoted, strict=False))
            except ValueError:
                pass  # A list that Python printed has Python's escapes.
        try:
            return _PYTHON_ESCAPE.sub(
                lambda escape: codecs.decode(escape[0], "unicode_escape"), quoted[1:-1]
            )
        except UnicodeError:
            raise LiteralError("the string has a broken escape", start) from None
