"""One column of one file, and its cells as values of a given type."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from g3p.errors import InputError
from g3p.problems.readers.cells import PLAIN_INTEGER, read_cell
from g3p.problems.readers.literals import LiteralError, parse_list
from g3p.problems.readers.table import Table, note, shown
from g3p.problems.value_types import UnfitError, convert, type_of

_LEADING_ZEROS = re.compile(r"^(\s*[-+]?)0+(?=[0-9])")
_ANSWERS = {"yes": True, "y": True, "t": True, "no": False, "n": False, "f": False}


class Column:
    """The cells of a file with types of its own: JSON, or PonyGE2's."""

    def __init__(self, table: Table, position: int) -> None:
        self.table = table
        self.name = table.names[position]
        self.cells = table.columns[position]

    @cached_property
    def values(self) -> Sequence[Any]:
        """What each cell is, taken alone."""
        return self.cells

    @cached_property
    def types(self) -> list[str]:
        types = []
        for row, value in enumerate(self.values):
            try:
                types.append(type_of(value))
            except UnfitError as error:
                cause = "is a missing value" if value is None else error
                raise self.error(row, f"{cause}. Correct it, or remove the case.") from None
        return types

    def read_as(self, kind: str, advice: str = "") -> Sequence[Any]:
        """The cells as values of that type. `advice` ends the message if one does not fit."""
        values = list(self.values)
        for row, found in enumerate(self.types):
            if found != kind:
                try:
                    values[row] = convert(self._meant(values[row], kind), kind)
                except UnfitError:
                    raise self.error(row, f"is not of type {kind}.{advice}") from None
        return values

    def _meant(self, value: Any, kind: str) -> Any:
        """Text may spell more, once it is known not to be a string."""
        if type(value) is not str or kind == "str":
            return value
        if kind == "bool" and value.strip().lower() in _ANSWERS:
            return _ANSWERS[value.strip().lower()]
        return read_cell(_LEADING_ZEROS.sub(r"\1", value))

    def fix(self, kind: str) -> str:
        """The option that gives the column that type, as a shell needs it."""
        from shlex import quote

        return f"--type {quote(f'{self.name}={kind}')}"

    def error(self, row: int, cause: str) -> InputError:
        return InputError(self._about(row, cause), self.table.path, self.table.lines[row])

    def note(self, row: int, remark: str) -> None:
        note(self._about(row, remark), self.table.path, self.table.lines[row])

    def _about(self, row: int, predicate: str) -> str:
        cell = self.cells[row]
        subject = "the empty cell" if cell == "" else "null" if cell is None else shown(cell)
        case = f" of case {row + 1}" if self.table.lines.count(self.table.lines[row]) > 1 else ""
        return f"{subject} in column {shown(self.name)}{case} {predicate}"


class TextColumn(Column):
    """The cells of a CSV or TSV file. A column keeps to one decimal mark."""

    @cached_property
    def values(self) -> Sequence[Any]:
        return self._readings[0]

    @cached_property
    def types(self) -> list[str]:
        return list(map(_type_or_str, self.values))

    def read_as(self, kind: str, advice: str = "") -> Sequence[Any]:
        if kind == "str":
            return self._strings()
        if self.ambiguous_row is not None and kind in ("int", "float"):
            # Read with a decimal mark, the doubtful cells are floats; read as groups, ints.
            return self._reading_of_type(kind, self.ambiguous_row)
        return super().read_as(kind, advice)

    @cached_property
    def ambiguous_row(self) -> int | None:
        """The first cell like `1,234`, if neither the column nor the file says what it means."""
        if len(self._readings) == 1:
            return None
        for row, (usual, other) in enumerate(zip(*self._readings, strict=True)):
            if type(usual) is int and type(other) is float:
                return row if set(self.types) == {"int"} else None
        return None

    def list_fault(self, row: int) -> str | None:
        """Why a cell that starts like a list is not one."""
        text = self.cells[row].strip()
        try:
            if text.startswith("["):
                type_of(parse_list(text))
        except LiteralError as error:
            return f"{error}, at character {error.position + 1}"
        except UnfitError as error:
            return f"it {error}"
        return None

    @cached_property
    def _readings(self) -> list[list[Any]]:
        """The values under the decimal mark that makes more numbers; under both if they tie.

        Spreadsheets that write decimal commas separate cells by semicolons, so that leads a tie.
        """
        if all(map(PLAIN_INTEGER.fullmatch, self.cells)):
            return [list(map(int, self.cells))]
        usual_mark, other_mark = ",." if self.table.delimiter == ";" else ".,"
        usual = [read_cell(cell, usual_mark) for cell in self.cells]
        if not any(other_mark in cell for cell in self.cells if not cell.startswith("[")):
            return [usual]
        other = [read_cell(cell, other_mark) for cell in self.cells]
        lead = _count_strings(other) - _count_strings(usual)
        return [usual] if lead > 0 else [other] if lead < 0 else [usual, other]

    def _reading_of_type(self, kind: str, row: int) -> list[Any]:
        reading = next(values for values in self._readings if type_of(values[row]) == kind)
        try:
            return [convert(value, kind) for value in reading]
        except UnfitError as error:
            raise self.error(row, f"is in a column with a number that {error}.") from None

    def _strings(self) -> Sequence[str]:
        if self.table.is_psb:
            return [cell.replace("\\n", "\n") for cell in self.cells]
        return self.cells


def open_column(table: Table, position: int) -> Column:
    return (Column if table.delimiter is None else TextColumn)(table, position)


def _type_or_str(value: Any) -> str:
    try:
        return type_of(value)
    except UnfitError:
        return "str"


def _count_strings(values: Sequence[Any]) -> int:
    return sum(type(value) is str for value in values)
