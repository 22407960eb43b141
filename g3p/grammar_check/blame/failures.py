"""A sampled program's failure, and its span in the program's text."""

import re
from dataclasses import dataclass

from g3p.grammar_check.samples import Sample


@dataclass(frozen=True)
class Failure:
    """What went wrong with a sample, and where: from `start` to `stop` in its text.

    If `exact`, that is one word or sign. Otherwise it is a line, or the whole program.
    """

    sample: Sample
    reason: str
    start: int
    stop: int
    exact: bool = False
    inputs: tuple[object, ...] | None = None


def failure_at(sample: Sample, reason: str, line: int | None, column: int | None = None) -> Failure:
    """Lines count from 1 and columns from 0."""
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
