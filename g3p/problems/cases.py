"""Input/output examples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

Value: TypeAlias = "int | float | bool | str | list[Value] | None"

# The paper's numbers of cases, which the built-in problems have and a PSB folder gives.
TRAINING_CASES = 200
TEST_CASES = 1000


@dataclass(frozen=True)
class Cases:
    """Case i gives `inputs[i]` as in0, in1, ... and expects `outputs[i]` as res0, res1, ...

    There is at least one case. Types are "int", "float", "bool", "str" or, for example,
    "list[int]"; names are the columns' headers.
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
        """The cases with those numbers, in that order."""
        return replace(
            self,
            inputs=tuple(self.inputs[number] for number in numbers),
            outputs=tuple(self.outputs[number] for number in numbers),
        )

    def describe(self) -> str:
        """One line, such as `200 cases: word (in0): str -> length (res0): int`."""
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
