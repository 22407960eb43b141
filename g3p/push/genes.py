"""Genes, and the pool that random ones are drawn from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from g3p.errors import InputError, did_you_mean
from g3p.push.instructions import INSTRUCTIONS, instruction_named

MAX_INTEGER = 1_000_000
MAX_LENGTH = 1000
MAX_LITERAL = 2**31 - 1
RANDOM_INTEGERS = range(-100, 101)
# For each type of a case's column that Push has: its stack, and the key of a literal gene.
STACK_OF = {"int": "integer", "bool": "boolean", "str": "string", "list[int]": "vector_integer"}
_KEYS = {"int": "int", "bool": "bool", "str": "str", "ints": "list[int]"}


class Literal(NamedTuple):
    """A gene that pushes a constant."""

    kind: str  # A key of `STACK_OF`. It tells 1 from True.
    value: int | str | tuple[int, ...]


Gene: TypeAlias = str | Literal  # A string is an instruction's name.


def literal(value: object) -> Literal:
    """Return the gene that pushes the value. Raise InputError if Push has no such type."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, int | str) and type(value).__name__ in STACK_OF:
        return Literal(type(value).__name__, value)
    if isinstance(value, list | tuple) and all(type(item) is int for item in value):
        return Literal("list[int]", tuple(value))
    raise InputError(f"Push has integers, booleans, strings and lists of integers, not {value!r}")


def clamp_integers(limit: int, value: Any) -> Any:
    """Return the value with each integer in it clamped to ±`limit`. A tuple becomes a list."""
    if isinstance(value, list | tuple):
        return [max(-limit, min(item, limit)) for item in value]
    return max(-limit, min(value, limit)) if type(value) is int else value


def checked_literal(value: object) -> Literal:
    """Like `literal`, but raise InputError for an integer that needs more than 32 bits."""
    gene = literal(value)
    if literal(clamp_integers(MAX_LITERAL, gene.value)) != gene:
        raise InputError(f"a Push literal must be within ±{MAX_LITERAL:,}, unlike {value}")
    return gene


def apply_limits(value: Any) -> Any:
    """Return the value as it is once pushed: integers clamped, strings and lists truncated."""
    return clamp_integers(MAX_INTEGER, value if isinstance(value, int) else value[:MAX_LENGTH])


def parse_gene(given: object, inputs: int) -> Gene:
    """Return the gene for a name or a literal such as `{"int": 3}`, given the number of inputs."""
    if isinstance(given, str):
        return checked_name(given, inputs)
    if isinstance(given, Mapping) and len(given) == 1:
        ((key, value),) = given.items()
        if key in _KEYS and literal(value).kind == _KEYS[key]:
            return literal(value)
    raise InputError(
        'a gene is a name or a literal such as {"int": 3}, {"bool": True}, {"str": "a"} or '
        f'{{"ints": [1, 2]}}, not {given!r}'
    )


def checked_name(name: str, inputs: int) -> str:
    """Return the name if it is an instruction or one of the inputs, or raise InputError."""
    known = instruction_named(name)
    if known is None:
        hint = " Push counts its inputs from in1." if name == "in0" else ""
        hint = hint or did_you_mean(name, INSTRUCTIONS)
        raise InputError(f"there is no Push instruction {name!r}.{hint}")
    if known.operation == "INPUT" and known.operand >= inputs:
        raise InputError(f"there is no {name}, as the number of inputs is {inputs}")
    return name


class GenePool:
    """Numbers the genes, so that a genome is an array of indices into `genes`.

    A random gene is uniform over the slots: the instructions, the constants and, with
    `random_integer`, one slot for all the random integers. A uniform draw from `draw_table` has
    that
    distribution. `others` get numbers too, but are never drawn.
    """

    def __init__(
        self, slots: Sequence[Gene], random_integer: bool, others: Iterable[Gene] = ()
    ) -> None:
        integers = map(literal, RANDOM_INTEGERS if random_integer else ())
        self.genes = list(dict.fromkeys([*slots, *integers, *others]))
        self._numbers = {gene: number for number, gene in enumerate(self.genes)}
        # Each other slot is repeated once for each random integer, so one draw gives a gene.
        self.draw_table = self.numbers(slots)
        if random_integer:
            fixed = np.repeat(self.draw_table, len(RANDOM_INTEGERS))
            self.draw_table = np.append(fixed, self.numbers(map(literal, RANDOM_INTEGERS)))

    def numbers(self, genes: Iterable[Gene]) -> NDArray[np.int32]:
        return np.array([self._numbers[gene] for gene in genes], np.int32)
