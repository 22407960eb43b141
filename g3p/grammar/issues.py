"""Faults and doubts, each with its place in a grammar's text."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import NamedTuple

from g3p.errors import located

MAX_FINDINGS = 10_000
EXCERPT_REACH = 45  # Characters shown on each side of the place.
INDENT = "    "


class Remark(NamedTuple):
    """What a check says about an offset in the text."""

    offset: int
    kind: str
    cause: str


@dataclass(frozen=True)
class Finding:
    """A fault or a doubt. Lines and columns count from 1.

    A fault's `kind` is syntax, empty, range, limit, twice-defined, undefined or endless. A doubt's
    is doubt. `excerpt` is the offending text, above a line that points at the place.
    """

    kind: str
    cause: str
    path: str
    line: int
    column: int
    excerpt: str

    @property
    def explanation(self) -> str:
        return f"{self.cause}\n{self.excerpt}" if self.excerpt else self.cause

    def __str__(self) -> str:
        return located(self.explanation, self.path, self.line, self.column)


class Source:
    """A grammar's text, with `\\n` line ends and no byte-order mark."""

    def __init__(self, text: str, path: str) -> None:
        self.text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self.path = path
        self._starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]

    def place(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset."""
        line = bisect_right(self._starts, offset)
        return line, offset - self._starts[line - 1] + 1

    def findings(self, remarks: Iterable[Remark]) -> list[Finding]:
        """The remarks with their places, in the order of the file."""
        return [
            Finding(kind, _printable(cause), self.path, *self.place(offset), self._excerpt(offset))
            for offset, kind, cause in sorted(islice(remarks, MAX_FINDINGS))
        ]

    def _excerpt(self, offset: int) -> str:
        line, _ = self.place(offset)
        start, end = self._starts[line - 1], self._starts[line] - 1
        left, right = max(start, offset - EXCERPT_REACH), min(end, offset + EXCERPT_REACH)
        before = ("..." if left > start else "") + _printable(self.text[left:offset])
        after = _printable(self.text[offset:right]) + ("..." if right < end else "")
        if not (before + after).strip():
            return ""
        return f"{INDENT}{before}{after}\n{INDENT}{' ' * len(before)}^"


def _printable(text: str) -> str:
    """The text with control characters spelled out, so that they cannot act on a terminal."""
    if text.isprintable():
        return text
    spaced = text.replace("\t", " ")
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in spaced)
