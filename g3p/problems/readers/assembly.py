"""Turning tables into cases, so that a column has the same type in every file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.readers.columns import (
    Column,
    TextColumn,
    make_column,
    missing_rows,
    settle_decimal_marks,
)
from g3p.problems.readers.inference import infer_type
from g3p.problems.readers.roles import Roles, assign_roles, describe_shape, find_column
from g3p.problems.readers.table import Table
from g3p.problems.readers.tidying import blank_rows, skip_rows, tidy_columns, without_summary_rows
from g3p.problems.value_types import parse_type


@dataclass(frozen=True)
class Signature:
    """The input and output types of a built-in problem or a solution. None is any type.

    If it is `strict`, a file that does not fit is an error, which ends with `advice`. Otherwise a
    column that does not fit has its type inferred. If it `widens`, an `int` may be a float.
    """

    input_types: tuple[str | None, ...]
    output_types: tuple[str | None, ...]
    strict: bool
    advice: str = ""
    widens: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.input_types), len(self.output_types)


def assemble(
    tables: Sequence[Table],
    outputs: Sequence[str] = (),
    types: Mapping[str, str] | None = None,
    signature: Signature | None = None,
    *,
    drop_missing: bool = False,
) -> list[Cases]:
    """Return each table's cases. `types` overrides `signature`, which overrides inference."""
    tables = [tidy_columns(without_summary_rows(table)) for table in tables]
    tables = [_with_borrowed_names(table, tables) for table in tables]
    roles = assign_roles(tables, outputs, signature.shape if signature else None)
    _check_shapes(tables, roles, signature)
    expected = signature if signature and signature.shape == roles[0].shape else None
    return [cases for cases, _ in read_cases(tables, roles, types, expected, drop_missing)]


def read_cases(
    tables: Sequence[Table],
    roles: Sequence[Roles],
    types: Mapping[str, str] | None,
    expected: Signature | None,
    drop_missing: bool,
) -> list[tuple[Cases, Table]]:
    """Return each table's cases, and the table with only the rows that became cases."""
    overrides = _type_overrides(tables, roles, types or {})
    stated = dict(enumerate(expected.input_types + expected.output_types)) if expected else {}
    kept = [table.without_rows(blank_rows(table)) for table in tables]
    if drop_missing:
        kept = _without_missing(kept, roles, {**stated, **overrides})
    files = [[make_column(table, c) for c in range(len(table.names))] for table in kept]
    by_index = _by_index(files, roles)
    settle_decimal_marks(files, by_index, overrides)
    type_names, values = [], []
    for index, columns in enumerate(by_index):
        type_name, per_table = _read_column(columns, overrides.get(index), index, expected)
        type_names.append(type_name)
        values.append(per_table)
    results = []
    for table, rows, role, *own in zip(tables, kept, roles, *values, strict=True):
        has_blank_cases = set(type_names) == {"str"} and (table.is_psb or len(table.names) == 1)
        if has_blank_cases and blank_rows(table):
            rows, own = table, [make_column(table, c).read_as("str") for c in role.positions]
        else:
            skip_rows(table, blank_rows(table), "this row of empty cells is skipped")
        results.append((_make_cases(rows, role, type_names, own), rows))
    return results


def _with_borrowed_names(table: Table, tables: Sequence[Table]) -> Table:
    """Give a file without a header the names, and so the order, of one that has a header."""
    if table.has_header or table.output_count:
        return table
    named = (other for other in tables if other.has_header or other.output_count)
    model = next((other for other in named if len(other.names) == len(table.names)), table)
    return replace(table, names=model.names, output_count=model.output_count)


def _check_shapes(
    tables: Sequence[Table], roles: Sequence[Roles], signature: Signature | None
) -> None:
    for table, role in zip(tables, roles, strict=True):
        has = f"the cases have {describe_shape(role.shape)}"
        if signature and signature.strict:
            if role.shape != signature.shape:
                raise InputError(f"{has}.{signature.advice}", table.path)
        elif role.shape != roles[0].shape:
            others = f"those of {tables[0].path} have {describe_shape(roles[0].shape)}"
            raise InputError(f"{has}, but {others}.", table.path)


def _type_overrides(
    tables: Sequence[Table], roles: Sequence[Roles], types: Mapping[str, str]
) -> dict[int, str]:
    """Return the user's types, keyed by column index, counting inputs and then outputs."""
    overrides = {}
    for name, type_name in types.items():
        number, position = find_column(tables, str(name))
        if position in roles[number].positions:
            overrides[roles[number].positions.index(position)] = parse_type(type_name)
    return overrides


def _by_index(files: Sequence[Sequence[Column]], roles: Sequence[Roles]) -> list[Sequence[Column]]:
    """Return, for each input and then each output, its column in each file."""
    ordered = ([own[c] for c in role.positions] for own, role in zip(files, roles, strict=True))
    return list(zip(*ordered, strict=True))


def _without_missing(
    tables: Sequence[Table], roles: Sequence[Roles], types: Mapping[int, str | None]
) -> list[Table]:
    files = [[make_column(table, c) for c in range(len(table.names))] for table in tables]
    by_index = enumerate(_by_index(files, roles))
    missing = [missing_rows(columns, types.get(index)) for index, columns in by_index]
    kept = []
    for table, role, *per_column in zip(tables, roles, *missing, strict=True):
        rows = sorted(set().union(*per_column))
        if rows and len(rows) == len(table.lines):
            name = table.names[role.positions[per_column.index(max(per_column, key=len))]]
            cause = f"every row has a missing value, most often in column {name!r}."
            raise InputError(cause, table.path)
        kept.append(skip_rows(table, rows, "a row with a missing value is skipped"))
    return kept


def _read_column(
    columns: Sequence[Column], override: str | None, index: int, expected: Signature | None
) -> tuple[str, list[Sequence[Any]]]:
    """Return one column's type, and its values in each table."""
    if override:
        return override, [column.read_as(override) for column in columns]
    if expected and (stated := (expected.input_types + expected.output_types)[index]):
        if expected.widens and stated == "int" and any(map(_warn_of_fraction, columns)):
            stated = "float"
        try:
            return stated, [column.read_as(stated, expected.advice) for column in columns]
        except InputError:
            if expected.strict:
                raise
    type_name = infer_type(columns)
    return type_name, [column.read_as(type_name) for column in columns]


def _warn_of_fraction(column: Column) -> bool:
    """Return whether a column that should hold integers has a number that cannot be one."""
    may_be_grouped = isinstance(column, TextColumn) and column.ambiguous_row is not None
    if may_be_grouped and column.table.delimiter != ",":
        return False
    for row, value in enumerate(column.values):
        if type(value) is float and not value.is_integer():
            column.warn(row, "is no integer, unlike the training cases. The column holds floats.")
            return True
    return False


def _make_cases(
    table: Table, roles: Roles, type_names: Sequence[str], values: Sequence[Sequence[Any]]
) -> Cases:
    if not table.lines:
        raise InputError("it holds no cases.", table.path)
    split = len(roles.inputs)
    names = [table.names[position] for position in roles.positions]
    if table.types and not table.has_header:  # `Cases` that have no names get none.
        names = []
    return Cases(
        inputs=tuple(zip(*values[:split], strict=True)),
        outputs=tuple(zip(*values[split:], strict=True)) or ((),) * len(table.lines),
        input_types=type_names[:split],
        output_types=type_names[split:],
        input_names=names[:split],
        output_names=names[split:],
    )
