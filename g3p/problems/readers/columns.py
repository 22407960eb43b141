"""One column of one file: the type of each cell, and conversion to the column's final type."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from g3p.errors import InputError
from g3p.problems.readers.cells import read_cell, read_integers
from g3p.problems.readers.literals import LiteralError, parse_list
from g3p.problems.readers.table import Table, short_repr, warn
from g3p.problems.value_types import (
    InvalidValueError,
    convert,
    needs_no_conversion,
    type_of,
    types_of,
)

_LEADING_ZEROS = re.compile(r"^(\s*[-+]?)0+(?=[0-9])")
_ANSWERS = {"yes": True, "y": True, "t": True, "no": False, "n": False, "f": False}


class Column:
    """A column whose cells are already values, as in JSON and PonyGE2's files."""

    def __init__(self, table: Table, position: int) -> None:
        self.table = table
        self.name = table.names[position]
        self.cells = table.columns[position]
        self.stated_type = table.types[position] if table.types else None

    @cached_property
    def values(self) -> Sequence[Any]:
        """Each cell's value, before the column's type is known."""
        return self.cells

    @cached_property
    def types(self) -> list[str]:
        """The type of each of `values`."""
        try:
            return types_of(self.values)
        except InvalidValueError as error:
            raise self.error(error.index, f"{error}. Correct it, or remove the case.") from None

    def read_as(self, type_name: str, advice: str = "") -> Sequence[Any]:
        """Return the cells as that type. `advice` ends the error if one does not fit."""
        if all(needs_no_conversion(found, type_name) for found in set(self.types)):
            return self.values
        return self._converted(self.values, type_name, advice)

    def _converted(self, values: Sequence[Any], type_name: str, advice: str) -> list[Any]:
        converted = []
        for row, value in enumerate(values):
            try:
                converted.append(convert(self._reinterpret(value, type_name), type_name))
            except InvalidValueError:
                raise self.error(row, f"is not of type {type_name}.{advice}") from None
        return converted

    def _reinterpret(self, value: Any, type_name: str) -> Any:
        """Parse text leniently, as in `007` or `yes`, in a column known not to hold strings."""
        if type(value) is not str or type_name == "str":
            return value
        if type_name == "bool" and value.strip().lower() in _ANSWERS:
            return _ANSWERS[value.strip().lower()]
        return read_cell(_LEADING_ZEROS.sub(r"\1", value))

    def type_flag(self, type_name: str) -> str:
        """Return the `--type` flag that gives the column that type, quoted for a shell."""
        from shlex import quote

        return f"--type {quote(f'{self.name}={type_name}')}"

    def error(self, row: int, cause: str) -> InputError:
        return InputError(self._cell_message(row, cause), self.table.path, self.table.lines[row])

    def warn(self, row: int, remark: str) -> None:
        warn(self._cell_message(row, remark), self.table.path, self.table.lines[row])

    def _cell_message(self, row: int, predicate: str) -> str:
        cell = short_repr(self.cells[row])
        line = self.table.lines[row]
        subject = {"''": "the empty cell", "None": "null" if line else "None"}.get(cell, cell)
        case = f" of case {row + 1}" if line is None or self.table.lines.count(line) > 1 else ""
        return f"{subject} in column {short_repr(self.name)}{case} {predicate}"


class TextColumn(Column):
    """A column of a CSV or TSV file, whose cells are text. All use the same decimal mark."""

    @cached_property
    def values(self) -> Sequence[Any]:
        return self._interpretations[0]

    @cached_property
    def types(self) -> list[str]:
        if self._integers is None:
            return list(map(_type_or_str, self.values))
        return [
            "int" if type(value) is int else "list[int]" if value else type_of(value)
            for value in self._integers
        ]

    def read_as(self, type_name: str, advice: str = "") -> Sequence[Any]:
        if type_name == "str":
            return self._strings()
        row = self.ambiguous_row
        if row is None or type_name not in ("int", "float"):
            return super().read_as(type_name, advice)
        values = next(
            values for values in self._interpretations if type_of(values[row]) == type_name
        )
        if type_name == "int" and "." in self.cells[row]:
            self.warn(row, f"is read as {values[row]}, as the column holds integers.")
        return self._converted(values, type_name, advice)

    @cached_property
    def ambiguous_row(self) -> int | None:
        """The first row with a cell like `1,234`, if the decimal mark decides int or float."""
        type_names = [set(map(type, values)) for values in self._interpretations]
        if len(type_names) == 1 or {int} not in type_names:
            return None
        pairs = enumerate(zip(*self._interpretations, strict=True))
        return next((row for row, (one, other) in pairs if type(one) is not type(other)), None)

    def list_error(self, row: int) -> str | None:
        """Return why a cell that starts with `[` is not a valid list; None for other cells."""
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
    def _interpretations(self) -> list[list[Any]]:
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


def make_column(table: Table, position: int) -> Column:
    return (Column if table.delimiter is None else TextColumn)(table, position)


def _type_or_str(value: Any) -> str:
    try:
        return type_of(value)
    except InvalidValueError:
        return "str"


def _count_strings(values: Sequence[Any]) -> int:
    return sum(type(value) is str for value in values)
