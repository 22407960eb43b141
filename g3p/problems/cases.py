"""Input/output examples."""

from dataclasses import dataclass
from typing import TypeAlias

Value: TypeAlias = "int | float | bool | str | list[Value] | None"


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
