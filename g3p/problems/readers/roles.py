"""Deciding which columns are inputs and which are outputs, consistently across files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from g3p.errors import InputError, did_you_mean
from g3p.problems.readers.table import Table, is_psb_header, warn

_OUTPUT_NAME = re.compile(r"output[ _]?(?P<number>[0-9]*)|(out|res)[ _]?[0-9]+", re.IGNORECASE)


@dataclass(frozen=True)
class Roles:
    """The column positions, in one table, of in0, in1, ... and of res0, res1, ..."""

    inputs: tuple[int, ...]
    outputs: tuple[int, ...]

    @property
    def positions(self) -> tuple[int, ...]:
        return self.inputs + self.outputs

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.inputs), len(self.outputs)


def assign_roles(
    tables: Sequence[Table], outputs: Sequence[str], usual_shape: tuple[int, int] | None
) -> list[Roles]:
    """Return each table's roles. Later tables match the first by name, or PSB's by position.

    `outputs` holds the names that the user gave, and `usual_shape` a built-in problem's numbers of
    inputs and outputs.
    """
    for name in outputs:
        find_column(tables, name)
    first = _roles_from_header(tables[0], outputs, usual_shape)
    roles = [first]
    for table in tables[1:]:
        if matched := _roles_by_name(table, tables[0], first):
            roles.append(matched)
        elif _is_positional(table) or _is_positional(tables[0]):
            roles.append(_roles_from_header(table, outputs, first.shape))
        else:
            raise InputError(
                f"the columns are {table.describe_columns()}, but those of {tables[0].path} are "
                f"{tables[0].describe_columns()}. Give both files the same header.",
                table.path,
            )
    return roles


def find_column(tables: Sequence[Table], name: str) -> tuple[int, int]:
    """Return the index of the first table that has the column, and its position there."""
    for number, table in enumerate(tables):
        if (position := table.position(name)) is not None:
            return number, position
    hint = did_you_mean(name, [own for table in tables for own in table.names])
    cause = f"there is no column {name!r}. The columns are {tables[0].describe_columns()}.{hint}"
    raise InputError(cause, tables[0].path)


def describe_shape(shape: tuple[int, int]) -> str:
    """Return a phrase such as `2 inputs and 1 output`."""
    inputs, outputs = shape
    return f"{inputs} input{'s' * (inputs != 1)} and {outputs} output{'s' * (outputs != 1)}"


def _is_positional(table: Table) -> bool:
    return table.is_psb or not table.has_header


def _roles_by_name(table: Table, first: Table, roles: Roles) -> Roles | None:
    """Match a table's columns to those of the first. Outputs that are only numbered match any."""
    found = [table.position(first.names[position]) for position in roles.positions]
    inputs, outputs = found[: len(roles.inputs)], found[len(roles.inputs) :]
    if None in inputs:
        return None
    if None in outputs and any(t.output_count and "output1" in t.names for t in (table, first)):
        outputs = [position for position in range(len(table.names)) if position not in inputs]
    positions = tuple(position for position in inputs + outputs if position is not None)
    if not len(set(positions)) == len(positions) == len(found) == len(table.names):
        return None
    return Roles(positions[: len(inputs)], positions[len(inputs) :])


def _roles_from_header(
    table: Table, names: Sequence[str], usual_shape: tuple[int, int] | None
) -> Roles:
    everything = range(len(table.names))
    if names and not (
        _is_positional(table) and all(table.position(name) is None for name in names)
    ):
        outputs = [find_column([table], name)[1] for name in names]
    elif table.output_count:
        outputs = list(everything[-table.output_count :])
    elif is_psb_header(table.names) and (table.has_header or not usual_shape):
        outputs = [column for column in everything if table.names[column].startswith("output")]
    else:
        count = usual_shape[1] if usual_shape and sum(usual_shape) == len(everything) else 1
        outputs = list(everything[-count:])
        if table.has_header:
            _check_input_names(table, table.names[:-count])
    if len(set(outputs)) < len(outputs):
        raise InputError("--output names the same column twice.", table.path)
    if len(outputs) == len(everything):
        raise InputError("every column is an output, so there is no input.", table.path)
    return Roles(tuple(column for column in everything if column not in outputs), tuple(outputs))


def _check_input_names(table: Table, names: Sequence[str]) -> None:
    """Reject or warn of a column that is named like an output but would be an input."""
    for match in filter(None, map(_OUTPUT_NAME.fullmatch, names)):
        message = f"column {match[0]!r} is named like an output, but is not the last."
        if match["number"]:
            fix = "Remove any column that is not part of the cases, or name the outputs"
            raise InputError(f"{message} {fix} with --output.", table.path)
        warn(f"{message} It is read as an input, unless --output names it.", table.path)
