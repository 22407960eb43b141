"""From tables to cases, with one type for each column across all of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.readers.columns import Column, open_column
from g3p.problems.readers.inference import infer_type
from g3p.problems.readers.roles import Roles, assign_roles, describe_shape, find_column
from g3p.problems.readers.table import Table, note
from g3p.problems.value_types import parse_type


@dataclass(frozen=True)
class Signature:
    """The types that a built-in problem has. They bind as long as some of its cases are used."""

    problem: str
    input_types: tuple[str, ...]
    output_types: tuple[str, ...]
    binding: bool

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
    """The cases of each table. `types` overrides a signature, and that overrides inference."""
    roles = assign_roles(tables, outputs, signature.shape if signature else None)
    _check_shapes(tables, roles, signature)
    chosen = _chosen_types(tables, roles, types or {})
    known = signature if signature and signature.shape == roles[0].shape else None
    filled = [_without_blank_rows(table) for table in tables]
    kinds, values = [], []
    for place, positions in enumerate(zip(*(role.positions for role in roles), strict=True)):
        columns = list(map(open_column, filled, positions))
        kind, read = _read(columns, place, chosen, known)
        kinds.append(kind)
        values.append(read)
    return [
        _cases(table, filled[number], roles[number], kinds, [read[number] for read in values])
        for number, table in enumerate(tables)
    ]


def _check_shapes(
    tables: Sequence[Table], roles: Sequence[Roles], signature: Signature | None
) -> None:
    for table, role in zip(tables, roles, strict=True):
        has = f"the cases have {describe_shape(role.shape)}"
        if signature and signature.binding:
            if role.shape != signature.shape:
                raise InputError(f"{has}.{signature.advice}", table.path)
        elif role.shape != roles[0].shape:
            others = f"those of {tables[0].path} have {describe_shape(roles[0].shape)}"
            raise InputError(f"{has}, but {others}.", table.path)


def _chosen_types(
    tables: Sequence[Table], roles: Sequence[Roles], types: Mapping[str, str]
) -> dict[int, str]:
    """The user's types, by their columns' places among the inputs and outputs."""
    chosen = {}
    for name, kind in types.items():
        number, position = find_column(tables, name)
        chosen[roles[number].positions.index(position)] = parse_type(kind)
    return chosen


def _read(
    columns: Sequence[Column], place: int, chosen: Mapping[int, str], known: Signature | None
) -> tuple[str, list[Sequence[Any]]]:
    """One column's type, and its values in each table."""
    if place in chosen:
        return chosen[place], [column.read_as(chosen[place]) for column in columns]
    if known:
        kind = (known.input_types + known.output_types)[place]
        try:
            return kind, [column.read_as(kind, known.advice) for column in columns]
        except InputError:
            if known.binding:
                raise
    kind = infer_type(columns)
    return kind, [column.read_as(kind) for column in columns]


def _without_blank_rows(table: Table) -> Table:
    if table.delimiter is None or all(map(str.strip, table.columns[0])):
        return table
    rows = enumerate(zip(*table.columns, strict=True))
    return table.with_rows([row for row, cells in rows if "".join(cells).strip()])


def _cases(
    table: Table, filled: Table, roles: Roles, kinds: Sequence[str], values: list[Sequence[Any]]
) -> Cases:
    """`values` are the columns of `filled`, which is the table without its blank rows."""
    if blank := len(table.lines) - len(filled.lines):
        if table.is_psb and set(kinds) == {"str"}:  # Then a blank row is a case like any other.
            values = [open_column(table, position).read_as("str") for position in roles.positions]
        else:
            others = f", like {blank - 1:,} more" if blank > 1 else ""
            line = min(set(table.lines) - set(filled.lines))
            note(f"this row of empty cells is skipped{others}.", table.path, line)
    if not values[0]:
        raise InputError("the file holds no cases.", table.path)
    split = len(roles.inputs)
    return Cases(
        inputs=tuple(zip(*values[:split], strict=True)),
        outputs=tuple(zip(*values[split:], strict=True)),
        input_types=tuple(kinds[:split]),
        output_types=tuple(kinds[split:]),
        input_names=tuple(table.names[position] for position in roles.inputs),
        output_names=tuple(table.names[position] for position in roles.outputs),
    )
