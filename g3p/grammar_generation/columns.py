"""The columns of the cases, and the symbols that stand for their types."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from g3p.problems.cases import Cases
from g3p.problems.value_types import UNKNOWN

MAX_CATEGORIES, MAX_LEVELS = 16, 64
CASES_PER_CATEGORY = 3


def symbol_of(kind: str) -> str:
    """Return the name of a type's rule: `int_list` for `list[int]`."""
    scalar = kind.replace("list[", "").rstrip("]").replace(UNKNOWN, "int")
    return scalar + "_list" * kind.count("list[")


def item_of(symbol: str) -> str | None:
    """Return the symbol of a list's items, or None if the type is not a list."""
    return symbol.removesuffix("_list") if symbol.endswith("_list") else None


def scalar_of(symbol: str) -> str:
    """Return the innermost type: `int` for `int_list_list`."""
    return symbol.partition("_")[0]


def nested(symbol: str | None) -> Iterator[str]:
    """Yield the symbol, that of its items, and so on."""
    while symbol:
        yield symbol
        symbol = item_of(symbol)


@dataclass(frozen=True, eq=False)
class Column:
    """One input or output: its `variable` in programs, such as `in0`, and its type as `kind`."""

    variable: str
    header: str
    kind: str
    values: tuple[Any, ...]

    @property
    def symbol(self) -> str:
        return symbol_of(self.kind)

    @cached_property
    def scalars(self) -> list[Any]:
        """The values, or all the items in them."""
        items = list(self.values)
        for _ in range(self.kind.count("list[")):
            items = [item for inner in items for item in inner]
        return items

    @cached_property
    def categories(self) -> list[str]:
        """The values, if they are a few strings that come again and again."""
        return self.levels if len(self.levels) <= MAX_CATEGORIES else []

    @cached_property
    def levels(self) -> list[str]:
        """The same for a formula, which can give each of dozens its own weight."""
        distinct = set(self.values) if self.kind == "str" else set()
        few = len(distinct) <= min(MAX_LEVELS, len(self.values) / CASES_PER_CATEGORY)
        return sorted(distinct) if few else []


def columns_of(cases: Cases) -> tuple[list[Column], list[Column]]:
    """Return the input columns and the output columns."""
    return (
        _columns("in", cases.input_names, cases.input_types, cases.inputs),
        _columns("res", cases.output_names, cases.output_types, cases.outputs),
    )


def _columns(
    prefix: str, names: tuple[str, ...], kinds: tuple[str, ...], rows: tuple[tuple[Any, ...], ...]
) -> list[Column]:
    columns = zip(names or [""] * len(kinds), kinds, zip(*rows, strict=True), strict=True)
    return [Column(f"{prefix}{number}", *column) for number, column in enumerate(columns)]
