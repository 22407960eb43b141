"""`Table`, which every reader returns, and the limits and messages that readers share."""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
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
        decimal_mark: That of the numbers in the text, if the source says so.
        numbers: Each row's number as it was read, once rows have been dropped.
    """

    path: str
    names: tuple[str, ...]
    columns: tuple[Sequence[Any], ...]
    lines: Sequence[int | None]
    delimiter: str | None = None
    has_header: bool = True
    output_count: int = 0
    types: tuple[str, ...] = ()
    decimal_mark: str | None = None
    numbers: Sequence[int] = ()

    @cached_property
    def is_psb(self) -> bool:
        """Whether the columns are named as in PSB: `input1`, ..., `output1`, ..."""
        return self.has_header and is_psb_header(self.names)

    def row_number(self, row: int) -> int:
        """Return the row's index, from 0, in the table as it was read."""
        return self.numbers[row] if self.numbers else row

    def without_rows(self, dropped: Iterable[int]) -> "Table":
        if not (dropped := set(dropped)):
            return self
        rows = [row for row in range(len(self.lines)) if row not in dropped]
        return replace(
            self,
            columns=tuple(list(map(column.__getitem__, rows)) for column in self.columns),
            lines=[self.lines[row] for row in rows],
            numbers=list(map(self.row_number, rows)),
        )

    def with_columns(self, positions: Sequence[int]) -> "Table":
        names = tuple(self.names[position] for position in positions)
        return replace(self, names=names, columns=tuple(self.columns[c] for c in positions))

    def describe_columns(self) -> str:
        return ", ".join(map(short_repr, self.names))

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
    """Make a table of rows that are as long as the header. `lines` holds their line numbers."""
    if not rows or not header:
        raise InputError("it holds no cases.", path)
    check_limit(len(header), MAX_COLUMNS, "columns", path)
    cells = list(chain.from_iterable(rows))
    columns = tuple(cells[column :: len(header)] for column in range(len(header)))
    return Table(path, tuple(header), columns, lines, delimiter)


def normalize_name(name: str) -> str:
    """Return a name in lower case and without stray spaces or a comment's `#`, for comparing."""
    key = " ".join(name.casefold().split())
    key = key.lstrip("# ") or key
    match = _PSB_NAME.fullmatch(key)
    return f"{match[1]}{int(match[2])}" if match else key


def is_numbered(name: str) -> bool:
    """Return whether a name, such as `input2`, only gives a column's place."""
    return _PSB_NAME.fullmatch(normalize_name(name)) is not None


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
