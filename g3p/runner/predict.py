"""Adding a saved program's outputs to the rows of a table, as `g3p predict` does."""

import ast
import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from g3p._core.escaping import csv_lines, escape_formula, printable
from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.problems.matching import MatchedFile, StatedColumn, StatedColumns, match_cases
from g3p.problems.names import builtin_problem
from g3p.problems.readers.cells import PHONE_NUMBER, read_number
from g3p.problems.readers.table import Table, is_numbered, warn
from g3p.runner.evaluate import (
    Executions,
    check_output_count,
    execute,
    problem_with,
    table_options,
)
from g3p.runner.saved_program import SavedProgram

_PLAIN_NUMBERS = re.compile(r"[-+0-9.eE]*")
_BLANK_VALUES = {"int": 0, "float": 0.0, "bool": False, "str": ""}
_MAX_LISTED_ROWS = 10


def read_rows(path: str, program: SavedProgram) -> MatchedFile:
    """Read the program's inputs from a file. The cases' expected outputs are blanks."""
    settings, columns = program.settings, program.columns or _unstated_columns(program)
    check_output_count(settings, len(columns.outputs))
    matched = match_cases(path, columns, read_outputs=False, **table_options(settings))
    types = [column.type or "int" for column in columns.outputs]
    blanks: Any = tuple(_BLANK_VALUES.get(kind, []) for kind in types)
    inputs = matched.cases
    cases = Cases(
        inputs.inputs,
        (blanks,) * len(inputs),
        inputs.input_types,
        types,
        inputs.input_names if matched.table.has_header else columns.input_names,
        settings.outputs or columns.output_names,
    )
    return matched._replace(cases=cases)


def predict(program: SavedProgram, matched: MatchedFile) -> str:
    """Return the rows in CSV, with the program's outputs. A row on which it fails gets none."""
    cases, table, roles = matched
    constants = problem_with(cases, table.path, program.settings).constants
    executions = execute(program, cases, constants)
    _report_failures(executions, table)
    names = list(table.names)
    for position, name in zip(roles.inputs, cases.input_names, strict=True):
        names[position] = name
    columns = [_echoed(matched, position) for position in range(len(names))]
    for index, (name, replaced) in enumerate(_output_places(matched, program)):
        stated = program.columns and program.columns.outputs[index].type
        values = (answer and answer[index] for answer in executions.answers)
        if stated in ("int", "float"):  # A truth table's 1 may come as True.
            values = (int(value) if type(value) is bool else value for value in values)
        place = slice(len(names), None) if replaced is None else slice(replaced, replaced + 1)
        names[place], columns[place] = [name], [list(map(_cell, values))]
    return csv_lines([list(map(escape_formula, names)), *zip(*columns, strict=True)])


def _unstated_columns(program: SavedProgram) -> StatedColumns:
    """Return a built-in problem's types, or else as many columns as the program's code shows."""
    if program.settings.problem is not None:
        known = builtin_problem(program.settings.problem)
        sides = known.input_types, known.output_types
        return StatedColumns(*([StatedColumn(None, kind) for kind in side] for side in sides))
    if program.settings.system == "push":
        raise InputError(
            "it lacks the comments that give a Push solution's inputs and outputs. Put them back, "
            "or give its problem with --problem",
            program.path,
        )
    inputs, outputs = (
        1 + max(map(int, re.findall(rf"\b{prefix}(\d{{1,3}})\b", program.text)), default=0)
        for prefix in ("in", "res")
    )
    with suppress(SyntaxError, ValueError, RecursionError):  # The sandbox says what is wrong.
        for statement in ast.parse(program.text).body:
            if isinstance(statement, ast.FunctionDef) and statement.name == "solve":
                inputs, outputs = _shape_of(statement)
    return StatedColumns([StatedColumn()] * inputs, [StatedColumn()] * outputs)


def _shape_of(solve: ast.FunctionDef) -> tuple[int, int]:
    returned = [node.value for node in ast.walk(solve) if isinstance(node, ast.Return)]
    counts = [len(value.elts) for value in returned if isinstance(value, ast.Tuple)]
    return max(1, len(solve.args.posonlyargs + solve.args.args)), max([1, *counts])


def _report_failures(executions: Executions, table: Table) -> None:
    """Warn of the rows on which the program fails, or raise InputError if that is all of them."""
    failed = [row for row, answer in enumerate(executions.answers) if answer is None]
    if not failed:
        return
    cause, line = printable(executions.failure(failed[0])), table.lines[failed[0]]
    if len(failed) == len(table.lines):
        raise InputError(f"the program fails on every row. On the first: {cause}", table.path, line)
    numbers = [str(table.row_number(row) + 1) for row in failed[:_MAX_LISTED_ROWS]]
    listed = ", ".join(numbers + ["..."] * (len(failed) > len(numbers)))
    warn(
        f"the program fails on {len(failed):,} of {len(table.lines):,} rows (number {listed}), "
        f"whose outputs are left empty. On the first: {cause}",
        table.path,
        line,
    )


def _output_places(matched: MatchedFile, program: SavedProgram) -> list[tuple[str, int | None]]:
    """Return each output's name, and the position of the column that it replaces, if any."""
    cases, table, roles = matched
    has_names = table.has_header and not all(map(is_numbered, table.names))
    places = [table.position(name) for name in cases.output_names]
    if not (has_names or program.settings.outputs):
        places = [*roles.outputs] or [None] * len(places)
    for place in places:
        if place in roles.inputs:
            cause = f"column {table.names[place]!r} is an input. Name the output with --output."
            raise InputError(cause, table.path)
        if place is not None and any(cell not in ("", None) for cell in table.columns[place]):
            replaced = f"column {table.names[place]!r} is replaced by the program's outputs."
            warn(f"{replaced} To keep it, name a new column with --output.", table.path)
    return list(zip(cases.output_names, places, strict=True))


def _echoed(matched: MatchedFile, position: int) -> Sequence[Any]:
    """Return a column's cells as they were written, but an input's numbers in their plain form."""
    cases, table, roles = matched
    cells = table.columns[position]
    if table.delimiter is None:
        return list(map(_cell, cells))
    if position not in roles.inputs:
        return list(map(_number_or_text, cells))
    index = roles.inputs.index(position)
    if cases.input_types[index] not in ("int", "float"):
        return list(map(escape_formula, cells))
    if _PLAIN_NUMBERS.fullmatch("".join(cells)):
        row = next((row for row, cell in enumerate(cells) if "." in cell), None)
        if row is None or read_number(cells[row], ".") == cases.inputs[row][index]:
            return cells
    return [inputs[index] for inputs in cases.inputs]


def _number_or_text(cell: str) -> str:
    escaped = escape_formula(cell)
    if escaped == cell or PHONE_NUMBER.match(cell):
        return escaped
    is_number = any(read_number(cell.strip(), mark) is not None for mark in ".,")
    return cell.strip() if is_number else escaped


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, int) or (type(value) is float and math.isfinite(value)):
        return value
    if type(value) is list:
        with suppress(TypeError):
            return json.dumps(value, ensure_ascii=False)
    return escape_formula(value if type(value) is str else repr(value))
