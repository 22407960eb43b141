"""`Cases`: the input/output examples that programs are trained or tested on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

Value: TypeAlias = "int | float | bool | str | list[Value] | None"

# The paper's numbers of cases, which the built-in problems have and a PSB folder gives.
TRAINING_CASES = 200
TEST_CASES = 1000


@dataclass(frozen=True)
class Cases:
    """A set of input/output examples, with at least one case.

    Case i gives a program `inputs[i]` as in0, in1, ... and expects `outputs[i]` in res0, res1, ...

    Args:
        inputs: For each case, a tuple with a value for each input.
        outputs: For each case, a tuple with a value for each output.
        input_types: For each input, "int", "float", "bool", "str", or a list type such as
            "list[int]".
        output_types: The same for each output.
        input_names: The header of each input column, or `()` if there are none.
        output_names: The same for each output column.

    Example:
        >>> from g3p.problems import Cases
        >>> cases = Cases(((1, 2), (3, 4)), ((3,), (7,)), ("int", "int"), ("int",))
        >>> cases.describe()
        '2 cases: in0: int, in1: int -> res0: int'
        >>> cases.subset([1]).outputs
        ((7,),)
    """

    inputs: tuple[tuple[Value, ...], ...]
    outputs: tuple[tuple[Value, ...], ...]
    input_types: tuple[str, ...]
    output_types: tuple[str, ...]
    input_names: tuple[str, ...] = ()
    output_names: tuple[str, ...] = ()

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
        inputs = _describe_columns("in", self.input_names, self.input_types)
        outputs = _describe_columns("res", self.output_names, self.output_types)
        return f"{len(self):,} case{'' if len(self) == 1 else 's'}: {inputs} -> {outputs}"


def _describe_columns(prefix: str, names: Sequence[str], types: Sequence[str]) -> str:
    labels = [f"{prefix}{number}" for number in range(len(types))]
    if names:
        safe = (name if name.isprintable() else ascii(name) for name in names)
        labels = [f"{name} ({label})" for name, label in zip(safe, labels, strict=True)]
    return ", ".join(
        f"{label}: {type_name}" for label, type_name in zip(labels, types, strict=True)
    )
