"""Turning tables into cases, so that a column has the same type in every file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.readers.columns import Column, make_column
from g3p.problems.readers.inference import infer_type
from g3p.problems.readers.roles import Roles, assign_roles, describe_shape, find_column
from g3p.problems.readers.table import Table, warn
from g3p.problems.value_types import parse_type


@dataclass(frozen=True)
class Signature:
    """The input and output types of a built-in problem.

    It is `strict` while any built-in cases are in use: a user's file that does not fit is then an
    error. Otherwise a column that does not fit has its type inferred.
    """

    problem: str
    input_types: tuple[str, ...]
    output_types: tuple[str, ...]
    strict: bool

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.input_types), len(self.output_types)

    @property
    def advice(self) -> str:
        return (
            f" The built-in cases of {self.problem} are {', '.join(self.input_types)} -> "
            f"{', '.join(self.output_types)}. For other columns, give both --train and --test, "
            "or leave the problem's name out."
        )


def assemble(
    tables: Sequence[Table],
    outputs: Sequence[str] = (),
    types: Mapping[str, str] | None = None,
    signature: Signature | None = None,
) -> list[Cases]:
    """Return each table's cases. `types` overrides `signature`, which overrides inference."""
    roles = assign_roles(tables, outputs, signature.shape if signature else None)
    _check_shapes(tables, roles, signature)
    overrides = _type_overrides(tables, roles, types or {})
    expected = signature if signature and signature.shape == roles[0].shape else None
    nonblank = [_without_blank_rows(table) for table in tables]
    type_names, values = [], []
    for index, positions in enumerate(zip(*(role.positions for role in roles), strict=True)):
        columns = list(map(make_column, nonblank, positions))
        type_name, per_table = _read_column(columns, index, overrides, expected)
        type_names.append(type_name)
        values.append(per_table)
    return [
        _make_cases(
            table,
            nonblank[number],
            roles[number],
            type_names,
            [per_table[number] for per_table in values],
        )
        for number, table in enumerate(tables)
    ]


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
        number, position = find_column(tables, name)
        overrides[roles[number].positions.index(position)] = parse_type(type_name)
    return overrides


def _read_column(
    columns: Sequence[Column], index: int, overrides: Mapping[int, str], expected: Signature | None
) -> tuple[str, list[Sequence[Any]]]:
    """Return one column's type, and its values in each table."""
    if index in overrides:
        return overrides[index], [column.read_as(overrides[index]) for column in columns]
    if expected:
        type_name = (expected.input_types + expected.output_types)[index]
        try:
            return type_name, [column.read_as(type_name, expected.advice) for column in columns]
        except InputError:
            if expected.strict:
                raise
    type_name = infer_type(columns)
    return type_name, [column.read_as(type_name) for column in columns]


def _without_blank_rows(table: Table) -> Table:
    if table.delimiter is None or all(map(str.strip, table.columns[0])):
        return table
    rows = enumerate(zip(*table.columns, strict=True))
    return table.with_rows([row for row, cells in rows if "".join(cells).strip()])


def _make_cases(
    table: Table,
    nonblank: Table,
    roles: Roles,
    type_names: Sequence[str],
    values: list[Sequence[Any]],
) -> Cases:
    """Make a table's cases. `values` holds the columns of `nonblank`: it without blank rows."""
    if blank := len(table.lines) - len(nonblank.lines):
        if table.is_psb and set(type_names) == {
            "str"
        }:  # Then a blank row is a case like any other.
            values = [make_column(table, position).read_as("str") for position in roles.positions]
        else:
            others = f", like {blank - 1:,} more" if blank > 1 else ""
            line = min(filter(None, set(table.lines) - set(nonblank.lines)))
            warn(f"this row of empty cells is skipped{others}.", table.path, line)
    if not values[0]:
        raise InputError("it holds no cases.", table.path)
    split = len(roles.inputs)
    names = [table.names[position] for position in roles.positions]
    if table.types and not table.has_header:  # `Cases` that have no names get none.
        names = []
    return Cases(
        inputs=tuple(zip(*values[:split], strict=True)),
        outputs=tuple(zip(*values[split:], strict=True)),
        input_types=tuple(type_names[:split]),
        output_types=tuple(type_names[split:]),
        input_names=tuple(names[:split]),
        output_names=tuple(names[split:]),
    )
