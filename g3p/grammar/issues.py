"""What a check finds wrong with a grammar, and where in its text."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Literal

from g3p.errors import InputError, located

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")  # The most severe first.

MAX_ISSUES = 10_000
EXCERPT_RADIUS = 45  # Characters shown on each side of the position.
INDENT = "    "


@dataclass(frozen=True)
class Issue:
    """Something that is or may be wrong with a grammar.

    `g3p grammar check --json` prints these fields, in this order, under the key `findings`.

    Attributes:
        severity: An error stops a run, a warning is probably a mistake, and a note may be meant.
        kind: A short name for the check that found it, such as `undefined` or `unreachable`.
        message: What is wrong, and how to fix it, on one line.
        path: The grammar's file.
        line: The line in that file, from 1.
        column: The column in that line, from 1.
        production: The alternative at that position as BNF, if the issue is about one.
        evidence: Indented lines that show the offending text, or a program that fails.
    """

    severity: Severity
    kind: str
    message: str
    path: str
    line: int
    column: int
    production: str | None = None
    evidence: str = ""

    @property
    def explanation(self) -> str:
        """The message, above the production and the evidence."""
        production = self.production and INDENT + self.production
        return "\n".join(filter(None, [self.message, production, self.evidence]))

    def __str__(self) -> str:
        return located(self.explanation, self.path, self.line, self.column)

    def exception(self, *more_lines: str) -> InputError:
        """Return the error to raise for this issue, with those lines below its explanation."""
        text = "\n".join([self.explanation, *more_lines])
        return InputError(text, self.path, self.line, self.column)


class Source:
    """A file's text, with `\\n` line ends and no byte-order mark. Offsets count in that text."""

    def __init__(self, text: str, path: str) -> None:
        self.text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self.path = path
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]

    def position(self, offset: int) -> tuple[int, int]:
        """Return the line and column of an offset, both from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def issue(self, severity: Severity, kind: str, offset: int, message: str) -> Issue:
        """Return an issue at that offset, with the text around it as the evidence."""
        line, column = self.position(offset)
        message, evidence = _one_line(message), self.excerpt(offset)
        return Issue(severity, kind, message, self.path, line, column, evidence=evidence)

    def excerpt(self, offset: int) -> str:
        """Return the text around an offset above a `^` that points at it, or "" if it is blank."""
        line, _ = self.position(offset)
        start, end = self._line_starts[line - 1], self._line_starts[line] - 1
        left, right = max(start, offset - EXCERPT_RADIUS), min(end, offset + EXCERPT_RADIUS)
        before = ("..." if left > start else "") + _one_line(self.text[left:offset])
        after = _one_line(self.text[offset:right]) + ("..." if right < end else "")
        if not (before + after).strip():
            return ""
        return f"{INDENT}{before}{after}\n{INDENT}{' ' * len(before)}^"


def in_file_order(issues: Iterable[Issue]) -> list[Issue]:
    """Return the first MAX_ISSUES that a check yields, sorted by position."""
    return sorted(islice(issues, MAX_ISSUES), key=lambda i: (i.line, i.column, i.kind, i.message))


def printable(text: str) -> str:
    """Return the text with control characters escaped, so that they cannot act on a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _one_line(text: str) -> str:
    return printable(text.replace("\t", " "))
