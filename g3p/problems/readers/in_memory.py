"""Making a `Table` of cases that are in memory, so that they are read as a file's are."""

from typing import Any

from g3p.errors import InputError
from g3p.problems.cases import Cases, numbered_names
from g3p.problems.python_data import named_columns
from g3p.problems.readers.table import Table, make_table


def read_data(data: Any, label: str) -> Table:
    """Read `Cases`, a data frame, or dictionaries. `label` stands for a file's path in messages."""
    try:
        if isinstance(data, Cases):
            return table_of_cases(data, label)
        found = named_columns(data, "the table")
    except InputError as error:
        raise InputError(error.cause, label) from None
    if found is None and not (isinstance(data, list) and not data):
        raise InputError(
            "give a file's path, a DataFrame, a list of dictionaries, a dictionary of columns, or "
            f"Cases(inputs, outputs). This {type(data).__name__} has no names for its columns.",
            label,
        )
    names, columns = found or ([], [])
    rows = list(zip(*columns, strict=True))
    return make_table(label, names, rows, [None] * len(rows))


def table_of_cases(given: Cases, path: str) -> Table:
    """Return a table that states which columns are the outputs, and each column's type."""
    cases = Cases(**{**vars(given), "inputs": list(given.inputs)})  # A list is always checked.
    types = cases.input_types + cases.output_types
    names = cases.input_names + cases.output_names
    inputs, outputs = len(cases.input_types), len(cases.output_types)
    return Table(
        path,
        names or numbered_names("input", inputs) + numbered_names("output", outputs),
        (*zip(*cases.inputs, strict=True), *zip(*cases.outputs, strict=True)),
        lines=[None] * len(cases),
        has_header=bool(names),
        output_count=outputs,
        types=types,
    )
