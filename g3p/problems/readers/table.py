"""`Table`, which every reader returns, and the limits and messages that readers share."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Any

from g3p.errors import G3PWarning, InputError, located
from g3p.problems.cases import numbered_names

MAX_CASES = 2_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000

# Takes the number of cases in a file, and returns the indices of those to read.
RowPicker = Callable[[int], Sequence[int]]

_PSB_NAME = re.compile(r"(input|output)[ _]?([0-9]{1,4})")
_MAX_REPR_LENGTH = 40


@dataclass(frozen=True)
class Table:
    """A file's named columns, before their types and roles are decided.

    Attributes:
        columns: Case i has the cell `columns[c][i]` under `names[c]`.
        lines: The line on which each case starts, or None where there are no lines.
        delimiter: With one, the cells are text to be parsed. Otherwise they are Python values.
        has_header: False if the names are made up: `input1`, ..., `output1`.
        output_count: How many of the last columns are outputs, if the source says so.
        types: Each column's type, if the source says so.
    """

    path: str
    names: tuple[str, ...]
    columns: tuple[Sequence[Any], ...]
    lines: Sequence[int | None]
    delimiter: str | None = None
    has_header: bool = True
    output_count: int = 0
    types: tuple[str, ...] = ()

    @cached_property
    def is_psb(self) -> bool:
        """Whether the columns are named as in PSB: `input1`, ..., `output1`, ..."""
        return is_psb_header(self.names)

    def with_rows(self, rows: Sequence[int]) -> "Table":
        columns = tuple([column[row] for row in rows] for column in self.columns)
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def position(self, name: str) -> int | None:
        """Return the position of the named column, ignoring letter case and spacing, or None."""
        if name in self.names:
            return self.names.index(name)
        keys = [normalize_name(own) for own in self.names]
        return keys.index(normalize_name(name)) if normalize_name(name) in keys else None


def make_table(
    path: str,
    header: Sequence[str],
    rows: Sequence[Sequence[Any]],
    lines: Sequence[int | None],
    delimiter: str | None = None,
) -> Table:
    """Check a header and make a table. Each row must be as long as the header.

    `lines` holds each row's line number. PSB's columns are sorted by name.
    """
    if not rows:
        raise InputError("it holds no cases.", path)
    check_limit(len(header), MAX_COLUMNS, "columns", path)
    if len(header) < 2:
        raise InputError("a case needs at least two columns: an input and an output.", path)
    names = [" ".join(name.split()) for name in header]
    order = list(range(len(names)))
    if is_psb_header(names):
        names = [normalize_name(name) for name in names]
        order.sort(key=lambda column: _psb_sort_key(names[column]))
    for column, name in enumerate(names):
        if name in names[:column]:
            raise InputError(f"two columns are named {short_repr(name)}. Rename one.", path)
    columns = tuple(list(map(itemgetter(column), rows)) for column in order)
    return Table(path, tuple(names[column] for column in order), columns, lines, delimiter)


def normalize_name(name: str) -> str:
    """Return a column's name in lower case and without stray spaces, for comparing."""
    key = " ".join(name.casefold().split())
    match = _PSB_NAME.fullmatch(key)
    return f"{match[1]}{int(match[2])}" if match else key


def psb_header(inputs: int, outputs: int) -> list[str]:
    return [*numbered_names("input", inputs), *numbered_names("output", outputs)]


def is_psb_header(names: Iterable[str]) -> bool:
    sides = set()
    for name in names:
        match = _PSB_NAME.fullmatch(normalize_name(name))
        if match is None:
            return False
        sides.add(match[1])
    return sides == {"input", "output"}


def _psb_sort_key(name: str) -> tuple[str, int]:
    side = name.rstrip("0123456789")
    return side, int(name[len(side) :])


def check_limit(count: int, limit: int, things: str, path: str) -> None:
    if count > limit:
        raise InputError(f"it has more than the limit of {limit:,} {things}.", path)


def warn(message: str, path: str, line: int | None = None) -> None:
    """Issue a G3PWarning that starts with the path and the line."""
    warnings.warn(located(message, path, line), G3PWarning, stacklevel=2)


def short_repr(value: Any) -> str:
    """Return the value's `repr`, cut to a length that suits a message."""
    try:
        text = repr(value)
    except RecursionError:
        text = "[[[...]]]"
    return text if len(text) <= _MAX_REPR_LENGTH else f"{text[:_MAX_REPR_LENGTH]}..."
