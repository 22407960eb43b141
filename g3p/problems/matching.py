"""Reading a case file for a finished solution, which states its columns' names and types."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from g3p.errors import InputError
from g3p.problems.cases import Cases, numbered_names
from g3p.problems.readers import read_table
from g3p.problems.readers.assembly import Signature, read_cases
from g3p.problems.readers.headers import HeaderHints
from g3p.problems.readers.roles import Roles, describe_shape, find_column
from g3p.problems.readers.table import Table, is_numbered, normalize_name, warn
from g3p.problems.readers.tidying import tidy_columns, without_summary_rows

_ADVICE = " The solution was made for that type. --type can change it."


class StatedColumn(NamedTuple):
    """An input or an output of a solution. None is unknown."""

    name: str | None = None
    type: str | None = None


@dataclass(frozen=True)
class StatedColumns:
    """The columns of in0, in1, ... and of res0, res1, ..."""

    inputs: Sequence[StatedColumn]
    outputs: Sequence[StatedColumn]

    @classmethod
    def of(cls, cases: Cases) -> "StatedColumns":
        sides = (cases.input_names, cases.input_types), (cases.output_names, cases.output_types)
        return cls(*([*map(StatedColumn, names or [None] * len(t), t)] for names, t in sides))

    @property
    def input_names(self) -> list[str]:
        return _names("input", self.inputs)

    @property
    def output_names(self) -> list[str]:
        return _names("output", self.outputs)


class MatchedFile(NamedTuple):
    """A file's cases, its table with a row for each of them, and where in that they were found.

    If the outputs were not read, the cases have none, and `roles` has those that the file has.
    """

    cases: Cases
    table: Table
    roles: Roles


def match_cases(
    path: str | Path,
    columns: StatedColumns,
    *,
    read_outputs: bool,
    outputs: Sequence[str] = (),
    types: Mapping[str, str] | None = None,
    header: bool | None = None,
    drop_missing: bool = False,
) -> MatchedFile:
    """Read the columns that a solution needs, as the types that it states.

    Columns are found by name, and any others are ignored. Where the solution or the file has no
    names, they are taken in order, inputs first, and the file may have no others.

    Args:
        path: A file in any format that `load_cases` reads.
        columns: What the solution states.
        read_outputs: Whether the file must have the outputs. If not, their cells may hold anything.
        outputs: The file's names for the outputs, if they are not the solution's.
        types: Types by column name, which override the stated ones.
        header: Whether the file has a header, as in `load_cases`.
        drop_missing: Whether to leave out rows that lack a value in a column that is read.

    Raises:
        InputError: A column is missing, or a cell is not of its column's type.
    """
    needed = columns.input_names + ([*outputs] or columns.output_names) * read_outputs
    own_names = () if is_numbered(needed[0]) else (*needed, *columns.output_names)
    hints = HeaderHints(header, own_names, min_columns=min(2, len(needed)))
    table = without_summary_rows(read_table(path, hints=hints))
    if _positions(table, needed) is None:
        table = tidy_columns(table, hints.min_columns)
    if not read_outputs:
        table = _with_psb_outputs(table, columns)
    roles = _find_roles(table, columns, outputs, read_outputs)
    signature = Signature(
        tuple(column.type for column in columns.inputs),
        tuple(column.type for column in columns.outputs if read_outputs),
        strict=True,
        advice=_ADVICE,
        widens=True,
    )
    read = roles if read_outputs else Roles(roles.inputs, ())
    [(cases, kept)] = read_cases([table], [read], types, signature, drop_missing)
    return MatchedFile(cases, kept, roles)


def _names(side: str, columns: Sequence[StatedColumn]) -> list[str]:
    defaults = numbered_names(side, len(columns))
    return [column.name or default for column, default in zip(columns, defaults, strict=True)]


def _positions(table: Table, names: Sequence[str]) -> tuple[int, ...] | None:
    """Return where the named columns are, or None unless the header has them all."""
    found = tuple(c for c in map(table.position, names) if c is not None)
    if not table.has_header or len(set(found)) < len(names):
        return None
    for name in (table.names[c] for c in found):
        if table.names.count(name) > 1:
            raise InputError(f"two columns are named {name!r}. Rename one.", table.path)
    return found


def _with_psb_outputs(table: Table, columns: StatedColumns) -> Table:
    """Add empty outputs to a PSB file that has only inputs, so that PSB's rules apply to it."""
    only_inputs = [*map(normalize_name, table.names)] == [
        *numbered_names("input", len(table.names))
    ]
    if not (table.has_header and only_inputs) or table.delimiter is None:
        return table
    names = numbered_names("output", len(columns.outputs))
    empty = ([""] * len(table.lines),) * len(names)
    return replace(table, names=table.names + names, columns=table.columns + empty)


def _find_roles(
    table: Table, columns: StatedColumns, given: Sequence[str], read_outputs: bool
) -> Roles:
    """Find each side by its names, or else among the remaining columns, in order."""
    inputs = _positions(table, columns.input_names)
    outputs = tuple(find_column([table], name)[1] for name in given) or _positions(
        table, columns.output_names
    )
    if inputs is not None and (outputs is not None or not read_outputs):
        return Roles(inputs, outputs or ())
    unmatched = [
        *(columns.input_names if inputs is None else ()),
        *(columns.output_names if outputs is None and read_outputs else ()),
    ]
    rest = tuple(c for c in range(len(table.names)) if c not in (inputs or ()) + (outputs or ()))
    shape = len(columns.inputs), len(columns.outputs)
    if inputs is None:
        inputs, rest = rest[: shape[0]], rest[shape[0] :]
    if outputs is None:
        outputs, rest = rest[: shape[1]], rest[shape[1] :]
    roles = Roles(inputs, outputs)
    fits = not rest and roles.shape in (shape, shape if read_outputs else (shape[0], 0))
    if table.has_header and not all(map(is_numbered, table.names)):
        is_in_order = bool(given) or min(outputs, default=0) > max(inputs, default=0)
        _check_other_names(table, unmatched, allowed=read_outputs and fits and is_in_order)
    if not fits or (table.is_psb and not given and "output1" in (table.names[c] for c in inputs)):
        raise InputError(
            f"the solution has {describe_shape(shape)}, which do not fit the columns here: "
            f"{table.describe_columns()}. Without names to match, columns are taken in order: the "
            "inputs, then the outputs, and no others.",
            table.path,
        )
    return roles


def _check_other_names(table: Table, unmatched: Sequence[str], *, allowed: bool) -> None:
    """Refuse a header that lacks names which the solution states.

    If that is `allowed` and it has none of them, it only calls its columns something else.
    """
    names = [name for name in unmatched if not is_numbered(name)]
    if not names:
        return
    if allowed and all(table.position(name) is None for name in names):
        stated = ", ".join(map(repr, names))
        return warn(f"no column has the solution's name {stated}, so order decides.", table.path)
    for name in names:
        find_column([table], name)
    raise InputError("the solution's columns differ only in letter case or spacing.", table.path)
