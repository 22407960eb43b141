"""One column of one file: the type of each cell, and conversion to the column's final type."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress, count, islice
from typing import Any

from g3p.errors import InputError
from g3p.problems.readers.cells import (
    is_missing,
    is_value,
    read_cell,
    read_integers,
    read_number,
    read_numbers,
)
from g3p.problems.readers.literals import LiteralError, parse_list
from g3p.problems.readers.table import Table, short_repr, warn
from g3p.problems.value_types import (
    InvalidValueError,
    convert,
    convert_all,
    needs_no_conversion,
    type_of,
    types_of,
)

_LEADING_ZEROS = re.compile(r"^(\s*[-+]?)0+(?=[0-9])")
_IP_ADDRESS = re.compile(r"\s*(?:(?:25[0-5]|2[0-4][0-9]|1?[0-9]{1,2})(?:\.|\s*$)){4}")
_OTHER_MARK = {".": ",", ",": "."}
_SAMPLED_CELLS = 200
_ANSWERS = {"yes": True, "y": True, "t": True, "no": False, "n": False, "f": False}


class Column:
    """A column whose cells are already values, as in JSON and PonyGE2's files."""

    def __init__(self, table: Table, position: int) -> None:
        self.table = table
        self.name = table.names[position]
        self.cells = table.columns[position]
        self.stated_type = table.types[position] if table.types else None

    @property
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
        try:
            return convert_all(self.values, type_name)
        except InvalidValueError:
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
        from g3p._core.escaping import shell_command

        return shell_command(["--type", f"{self.name}={type_name}"])

    def error(self, row: int, cause: str) -> InputError:
        if is_missing(self.cells[row]):
            cause += " --drop-missing leaves out the rows that have missing values."
        return InputError(self._cell_message(row, cause), self.table.path, self.table.lines[row])

    def warn(self, row: int, remark: str) -> None:
        warn(self._cell_message(row, remark), self.table.path, self.table.lines[row])

    def _cell_message(self, row: int, predicate: str) -> str:
        cell = short_repr(self.cells[row])
        line = self.table.lines[row]
        subject = {"''": "the empty cell", "None": "null" if line else "None"}.get(cell, cell)
        has_own_line = line is not None and self.table.lines.count(line) == 1
        case = "" if has_own_line else f" of case {self.table.row_number(row) + 1}"
        return f"{subject} in column {short_repr(self.name)}{case} {predicate}"


class TextColumn(Column):
    """A column of a CSV or TSV file, whose cells are text. All use the same decimal mark."""

    settled_mark: str | None = None  # The mark that other cells show, where its own do not.

    @property
    def values(self) -> Sequence[Any]:
        usual = next(iter(self._readings))
        return self._readings[self.settled_mark or usual]

    @cached_property
    def types(self) -> list[str]:
        try:
            return types_of(self.values)
        except InvalidValueError:
            return list(map(_type_or_str, self.values))

    def read_as(self, type_name: str, advice: str = "") -> Sequence[Any]:
        if type_name == "str":
            return self._strings()
        row = self.ambiguous_row
        if row is None or type_name not in ("int", "float"):
            return super().read_as(type_name, advice)
        values = next(one for one in self._readings.values() if type_of(one[row]) == type_name)
        if type_name == "int" and "." in self.cells[row]:
            self.warn(row, f"is read as {values[row]}, as the column holds integers.")
        elif advice and type_name == "float" and values is not self.values:  # No user said so.
            fix = f"Pass {self.type_flag('int')} if its mark separates thousands."
            self.warn(row, f"is read as {values[row]}. {fix}")
        return self._converted(values, type_name, advice)

    @property
    def ambiguous_row(self) -> int | None:
        """The first row with a cell like `1,234`, while nothing shows the decimal mark."""
        if self.settled_mark or len(self._readings) == 1:
            return None
        pairs = enumerate(zip(*self._readings.values(), strict=True))
        return next((row for row, pair in pairs if set(map(type, pair)) == {int, float}), None)

    @cached_property
    def shown_mark(self) -> str | None:
        """The decimal mark, if the cells are numbers under only one: `.` for 1.5 or 1,234,567."""
        if len(self._readings) > 1 or not any(self._marked_cells()) or self.holds_ip_addresses:
            return None
        [(mark, values)] = self._readings.items()
        return mark if set(map(type, values)) <= {int, float} else None

    @property
    def holds_ip_addresses(self) -> bool:
        return all(map(_IP_ADDRESS.fullmatch, self.cells))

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
    def _readings(self) -> dict[str, list[Any]]:
        """The values by decimal mark: the one that makes more numbers, or both if they tie.

        Spreadsheets that write decimal commas separate cells by semicolons, so that leads a tie.
        """
        usual = self.table.decimal_mark or ("," if self.table.delimiter == ";" else ".")
        if self._integers is not None:
            return {usual: self._integers}
        if self.table.decimal_mark or not any(self._marked_cells()):
            return {usual: self._read(usual)}
        marks = usual, _OTHER_MARK[usual]
        for mark in marks:
            numbers, other = read_numbers(self.cells, mark), _OTHER_MARK[mark]
            if numbers and any(read_number(c.strip(), other) is None for c in self._marked_cells()):
                return {mark: numbers}
        readings = {mark: self._read(mark) for mark in marks}
        strings = {mark: list(map(type, readings[mark])).count(str) for mark in marks}
        return {mark: readings[mark] for mark in marks if strings[mark] == min(strings.values())}

    def _read(self, mark: str) -> list[Any]:
        return read_numbers(self.cells, mark) or [read_cell(cell, mark) for cell in self.cells]

    def _marked_cells(self) -> Iterator[str]:
        return (cell for cell in self.cells if ("." in cell or "," in cell) and cell[:1] != "[")

    def _strings(self) -> Sequence[str]:
        if self.table.is_psb:
            return [cell.replace("\\n", "\n") for cell in self.cells]
        return self.cells


def make_column(table: Table, position: int) -> Column:
    return (Column if table.delimiter is None else TextColumn)(table, position)


def settle_decimal_marks(
    files: Sequence[Sequence[Column]],
    by_index: Sequence[Sequence[Column]],
    overrides: Mapping[int, str],
) -> None:
    """Decide how to read each column whose own cells, such as `1,234`, leave that open.

    `files` holds all columns of each file, and `by_index` each input's or output's column in each
    file. The same column in another file decides first. A type that the user gave comes next,
    then the file's other columns, and then those of files with the same delimiter.
    """
    texts = {c for index, kind in overrides.items() if kind == "str" for c in by_index[index]}
    everything = [c for file in files for c in file if isinstance(c, TextColumn) and c not in texts]
    for index, columns in enumerate(by_index):
        twins = [column for column in everything if column in columns]
        for column in twins:
            if (row := column.ambiguous_row) is None:
                continue
            delimiter, sign = column.table.delimiter, "," if "," in column.cells[row] else "."
            kin = [
                twin
                for twin in twins
                if twin.table.delimiter == delimiter or any(sign in cell for cell in twin.cells)
            ]
            column.settled_mark = _agreed_mark(kin)
            if column.settled_mark or index in overrides:
                continue
            shown = _agreed_mark(c for c in everything if c.table is column.table) or _agreed_mark(
                c for c in everything if c.table.delimiter == delimiter
            )
            # Where commas separate cells, they are seldom decimal marks.
            separates = sign == "," and any(twin.table.delimiter == "," for twin in kin)
            column.settled_mark = shown or ("." if separates else None)
            if shown == delimiter == ",":
                column.warn(row, f"is read as {column.values[row]}, as others have decimal commas.")


def _agreed_mark(columns: Iterable[TextColumn]) -> str | None:
    marks = {column.shown_mark for column in columns} - {None}
    return marks.pop() if len(marks) == 1 else None


def missing_rows(columns: Sequence[Column], type_name: str | None) -> list[list[int]]:
    """Return the rows without a value, for that column in each file. `type_name` may be unknown.

    In a column of text, `?` and the empty string are values.
    """
    if type_name is None:
        known = (
            is_value(cell) if isinstance(column, TextColumn) else type(cell) is not str
            for column in columns
            for cell in column.cells
            if not is_missing(cell)
        )
        sample = list(islice(known, _SAMPLED_CELLS))
        is_text = 2 * sum(sample) <= len(sample)
    else:
        is_text = type_name == "str"
    return [
        [
            row
            for row in compress(count(), map(is_missing, column.cells))
            if not (is_text and type(column.cells[row]) is str)
        ]
        for column in columns
    ]


def _type_or_str(value: Any) -> str:
    try:
        return type_of(value)
    except InvalidValueError:
        return "str"
