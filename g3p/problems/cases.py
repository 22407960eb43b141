"""`Cases`: the input/output examples that programs are trained or tested on."""

import reprlib
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeAlias

from g3p.errors import InputError
from g3p.problems.python_data import items_of, named_columns, plain_values
from g3p.problems.value_types import (
    UNKNOWN,
    InvalidValueError,
    common_type,
    convert_all,
    has_type,
    is_list,
    parse_type,
    types_of,
)

Value: TypeAlias = "int | float | bool | str | list[Value] | None"

# The paper's numbers of cases, which the built-in problems have and a PSB folder gives.
TRAINING_CASES = 200
TEST_CASES = 1000


@dataclass(frozen=True, init=False)
class Cases:
    """A set of input/output examples, with at least one case.

    Case i gives a program `inputs[i]` as in0, in1, ... and expects `outputs[i]` in res0, res1, ...
    Both attributes hold a tuple of Python values for each case, whatever form they were given in.

    A case that is a tuple or a list is a row, with a value for each column. So for one input that
    is itself a list, write `([1, 2],)`, or give its type: `input_types=["list[int]"]`.

    Args:
        inputs: A row or a single value for each case: a list, an array (rows by columns, or one
            column), a pandas DataFrame or Series, or a dictionary of columns.
        outputs: The same for the outputs.
        input_types: For each input, "int", "float", "bool", "str", or a list type such as
            "list[int]". By default they are inferred.
        output_types: The same for each output. Tuples of tuples that come with both sides' types
            are taken as they are, and not checked until they are used in a problem.
        input_names: The name of each input column. By default a data frame's own, or else none.
        output_names: The same for each output column.

    Raises:
        InputError: There are no cases, the rows differ in length or number, a value is missing,
            or a column mixes types.

    Example:
        >>> from g3p.problems import Cases
        >>> cases = Cases(inputs=[(1, 2), (3, 4)], outputs=[3, 7])
        >>> cases.describe()
        '2 cases: in0: int, in1: int -> res0: int'
        >>> cases.subset([1]).outputs
        ((7,),)
    """

    inputs: tuple[tuple[Value, ...], ...]
    outputs: tuple[tuple[Value, ...], ...]
    input_types: tuple[str, ...]
    output_types: tuple[str, ...]
    input_names: tuple[str, ...]
    output_names: tuple[str, ...]

    def __init__(
        self,
        inputs: Any,
        outputs: Any,
        input_types: Sequence[str] | None = None,
        output_types: Sequence[str] | None = None,
        input_names: Sequence[str] = (),
        output_names: Sequence[str] = (),
    ) -> None:
        given = _Side(inputs, _as_tuple(input_types), _as_tuple(input_names))
        expected = _Side(outputs, _as_tuple(output_types), _as_tuple(output_names))
        if None in (input_types, output_types) or not (
            _are_tuples(inputs) and _are_tuples(outputs)
        ):
            given, expected = _paired(_checked(given, "input"), _checked(expected, "output"))
        values = (value for pair in zip(given, expected, strict=True) for value in pair)
        for field, value in zip(fields(self), values, strict=False):
            object.__setattr__(self, field.name, value)

    def __len__(self) -> int:
        return len(self.inputs)

    def subset(self, numbers: Sequence[int]) -> "Cases":
        """Return some of the cases.

        Args:
            numbers: The numbers of the cases to keep, counted from 0, in the order wanted.
        """
        return replace(
            self,
            inputs=tuple(self.inputs[number] for number in numbers),
            outputs=tuple(self.outputs[number] for number in numbers),
        )

    def describe(self) -> str:
        """Return a summary, such as `200 cases: word (in0): str -> length (res0): int`."""
        inputs = describe_columns("in", self.input_names, self.input_types)
        outputs = describe_columns("res", self.output_names, self.output_types)
        return f"{len(self):,} case{'' if len(self) == 1 else 's'}: {inputs} -> {outputs}"


def to_record(cases: Cases) -> dict[str, Any]:
    """Return a copy of the cases' attributes as plain JSON data."""
    record = {name: list(values) for name, values in vars(cases).items()}
    for side, types in (("inputs", cases.input_types), ("outputs", cases.output_types)):
        rows = list(map(list, record[side]))
        record[side] = deepcopy(rows) if any(map(is_list, types)) else rows
    return record


def numbered_names(side: str, count: int) -> tuple[str, ...]:
    """Return the names that columns have by default: `input1`, ... or `output1`, ..."""
    return tuple(f"{side}{number + 1}" for number in range(count))


class _Side(NamedTuple):
    """The inputs or the outputs of all cases."""

    rows: Any
    types: tuple[str, ...]
    names: tuple[str, ...]


def _as_tuple(words: Sequence[str] | None) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else () if words is None else tuple(words)


def _are_tuples(rows: Any) -> bool:
    return type(rows) is tuple and (not rows or type(rows[0]) is tuple)


def _checked(given: _Side, side: str) -> _Side:
    """Return one side as tuples of plain values with their types. `side` is "input" or "output"."""
    types = tuple(map(parse_type, given.types))
    names, columns = named_columns(given.rows, f"the {side}s") or _split(given.rows, types, side)
    if not columns or not columns[0]:
        raise InputError(f"there are no {side}s. Cases need at least one, and at least one case.")
    if names == list(map(str, range(len(names)))):  # A data frame that was made from an array.
        names = []
    for option, words in (("types", types), ("names", given.names)):
        if words and len(words) != len(columns):
            raise InputError(
                f"{side}_{option} has length {len(words)}, but each case has {len(columns)} "
                f"{side}{'s' * (len(columns) != 1)}."
            )
    names = list(map(str, given.names)) or names
    found = []
    for index, column in enumerate(columns):
        try:
            found.append(types[index] if types else _infer_type(column))
            columns[index] = convert_all(column, found[-1])
        except InvalidValueError as error:
            label = repr(names[index]) if names else index + 1
            value = reprlib.repr(column[error.index])
            raise InputError(
                f"{value} in {side} {label} of case {error.index + 1} {error}."
            ) from None
    return _Side(tuple(zip(*columns, strict=True)), tuple(found), tuple(names))


def _split(data: Any, types: Sequence[str], side: str) -> tuple[list[str], list[list[Any]]]:
    """Return the columns of a list or an array, and the name if it is a series that has one."""
    items = items_of(data, f"the {side}s")
    values = plain_values(items)
    if getattr(data, "ndim", None) == 1:
        name = getattr(data, "name", None)
        return [] if name is None else [str(name)], [values]
    if len(types) == 1 and is_list(types[0]) and not any(isinstance(i, tuple) for i in items):
        are_rows = all(type(v) is list and len(v) == 1 and has_type(v, types[0]) for v in values)
        if not are_rows:
            return [], [values]
    rows = [value if type(value) is list else [value] for value in values]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"case {number} has {len(row)} {side}{'s' * (len(row) != 1)}, but the first has "
                f"{len(rows[0])}. For one {side} that is a list, write each case as ([1, 2],), "
                f"or give its type, as in {side}_types=['list[int]']."
            )
    return [], list(map(list, zip(*rows, strict=True)))


def _infer_type(values: Sequence[Any]) -> str:
    """Return the narrowest type of all the values. Lists that are all empty are lists of int."""
    types = types_of(values)
    joined = types[0]
    for found in dict.fromkeys(types):
        wider = common_type(joined, found)
        if wider is None:
            cause = f"is of type {found}, but those before it are of type {joined}"
            raise InvalidValueError(cause.replace(UNKNOWN, "..."), types.index(found))
        joined = wider
    return joined.replace(UNKNOWN, "int")


def _paired(inputs: _Side, outputs: _Side) -> tuple[_Side, _Side]:
    """Check that the sides are equally long, and give both distinct names or neither any."""
    if len(inputs.rows) != len(outputs.rows):
        raise InputError(
            f"the inputs and the outputs differ in length: {len(inputs.rows):,} and "
            f"{len(outputs.rows):,}. Each needs one item for each case."
        )
    if not inputs.names and not outputs.names:
        return inputs, outputs
    input_names = inputs.names or numbered_names("input", len(inputs.types))
    # A series such as `frame.x * 2` still has the name of the input that it was computed from.
    if not outputs.names or set(outputs.names) & set(input_names):
        outputs = outputs._replace(names=numbered_names("output", len(outputs.types)))
    return inputs._replace(names=input_names), outputs


def describe_columns(prefix: str, names: Sequence[str], types: Sequence[str]) -> str:
    """Return a list such as `word (in0): str, times (in1): int`, where `prefix` is `in`."""
    labels = [f"{prefix}{number}" for number in range(len(types))]
    if names:
        safe = (name if name.isprintable() else ascii(name) for name in names)
        labels = [f"{name} ({label})" for name, label in zip(safe, labels, strict=True)]
    return ", ".join(
        f"{label}: {type_name}" for label, type_name in zip(labels, types, strict=True)
    )
