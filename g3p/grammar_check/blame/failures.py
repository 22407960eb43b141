"""A sampled program's failure, and its span in the program's text."""

import re
from dataclasses import dataclass

from g3p.grammar_check.samples import Sample


@dataclass(frozen=True)
class Failure:
    """What went wrong with a sample, and where.

    Attributes:
        sample: The program that failed.
        reason: The error's message.
        start: The offset in the sample's text where the offending span starts.
        stop: The offset just past its end.
        exact: Whether the span is one token, and not a line or the whole program.
        inputs: The case's inputs, if it failed at run time.
    """

    sample: Sample
    reason: str
    start: int
    stop: int
    exact: bool = False
    inputs: tuple[object, ...] | None = None


def failure_at(sample: Sample, reason: str, line: int | None, column: int | None = None) -> Failure:
    """Return a failure that spans the token at a position, or else its line, or the program.

    Lines count from 1 and columns from 0.
    """
    lines = sample.text.split("\n")
    if line is None:
        return Failure(sample, reason, 0, len(sample.text))
    line = min(max(line, 1), len(lines))
    text, start = lines[line - 1], sum(len(each) + 1 for each in lines[: line - 1])
    if column is None:
        return Failure(sample, reason, start, start + len(text))
    column = min(column, len(text))
    words = (word.span() for word in re.finditer(r"\w+|.", text))
    left, right = next((span for span in words if span[1] > column), (column, column))
    return Failure(sample, reason, start + left, start + right, exact=True)
