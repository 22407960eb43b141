"""One column of one file, and its cells as values of a given type."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from g3p.errors import InputError
from g3p.problems.readers.cells import read_cell, read_integers
from g3p.problems.readers.literals import LiteralError, parse_list
from g3p.problems.readers.table import Table, note, shown
from g3p.problems.value_types import InvalidValueError, convert, is_exactly, type_of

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
            except InvalidValueError as error:
                cause = "is a missing value" if value is None else error
                raise self.error(row, f"{cause}. Correct it, or remove the case.") from None
        return types

    def read_as(self, kind: str, advice: str = "") -> Sequence[Any]:
        """The cells as values of that type. `advice` ends the message if one does not fit."""
        if all(is_exactly(found, kind) for found in set(self.types)):
            return self.values
        return self._converted(self.values, kind, advice)

    def _converted(self, values: Sequence[Any], kind: str, advice: str) -> list[Any]:
        converted = []
        for row, value in enumerate(values):
            try:
                converted.append(convert(self._meant(value, kind), kind))
            except InvalidValueError:
                raise self.error(row, f"is not of type {kind}.{advice}") from None
        return converted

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
        if self._integers is None:
            return list(map(_type_or_str, self.values))
        return [
            "int" if type(value) is int else "list[int]" if value else type_of(value)
            for value in self._integers
        ]

    def read_as(self, kind: str, advice: str = "") -> Sequence[Any]:
        if kind == "str":
            return self._strings()
        row = self.two_way_row
        if row is None or kind not in ("int", "float"):
            return super().read_as(kind, advice)
        values = next(values for values in self._readings if type_of(values[row]) == kind)
        if kind == "int" and "." in self.cells[row]:
            self.note(row, f"is read as {values[row]}, as the column holds integers.")
        return self._converted(values, kind, advice)

    @cached_property
    def two_way_row(self) -> int | None:
        """The first cell like `1,234`, if the column is all ints one way and floats the other."""
        kinds = [set(map(type, values)) for values in self._readings]
        if len(kinds) == 1 or {int} not in kinds:
            return None
        pairs = enumerate(zip(*self._readings, strict=True))
        return next((row for row, (one, other) in pairs if type(one) is not type(other)), None)

    def list_fault(self, row: int) -> str | None:
        """Why a cell that starts like a list is not one."""
        text = self.cells[row].strip()
        try:
            if text.startswith("["):
                type_of(parse_list(text))
        except LiteralError as error:
            return f"{error}, at character {error.position + 1}"
        except InvalidValueError as error:
            return f"it {error}"
        return None

    @cached_property
    def _integers(self) -> list[Any] | None:
        return read_integers(self.cells)

    @cached_property
    def _readings(self) -> list[list[Any]]:
        """The values under the decimal mark that makes more numbers; under both if they tie.

        Spreadsheets that write decimal commas separate cells by semicolons, so that leads a tie.
        """
        if self._integers is not None:
            return [self._integers]
        usual_mark, other_mark = ",." if self.table.delimiter == ";" else ".,"
        usual = [read_cell(cell, usual_mark) for cell in self.cells]
        if not any("." in cell or "," in cell for cell in self.cells if cell[:1] != "["):
            return [usual]
        other = [read_cell(cell, other_mark) for cell in self.cells]
        lead = _count_strings(other) - _count_strings(usual)
        return [usual] if lead > 0 else [other] if lead < 0 else [usual, other]

    def _strings(self) -> Sequence[str]:
        if self.table.is_psb:
            return [cell.replace("\\n", "\n") for cell in self.cells]
        return self.cells


def open_column(table: Table, position: int) -> Column:
    return (Column if table.delimiter is None else TextColumn)(table, position)


def _type_or_str(value: Any) -> str:
    try:
        return type_of(value)
    except InvalidValueError:
        return "str"


def _count_strings(values: Sequence[Any]) -> int:
    return sum(type(value) is str for value in values)
