"""Which types and kinds of code a set of cases calls for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from g3p.problems.cases import Cases
from g3p.problems.value_types import SCALARS, UNKNOWN, is_list

MOST_CATEGORIES = 16
CASES_PER_CATEGORY = 3
COPIED_SHARE = 0.9


def symbol_of(kind: str) -> str:
    """The rule for a type: `list[int]` is `int_list`."""
    scalar = kind.replace("list[", "").rstrip("]").replace(UNKNOWN, "int")
    return scalar + "_list" * kind.count("list[")


def item_of(symbol: str) -> str | None:
    return symbol.removesuffix("_list") if symbol.endswith("_list") else None


def scalar_of(symbol: str) -> str:
    return symbol.partition("_")[0]


@dataclass(frozen=True)
class Column:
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
        distinct = set(self.values) if self.kind == "str" else set()
        few = len(distinct) <= min(MOST_CATEGORIES, len(self.values) / CASES_PER_CATEGORY)
        return sorted(distinct) if few else []


class Plan:
    """`extra` holds the types of the user's helpers and named constants, as symbols."""

    def __init__(self, cases: Cases, extra: Iterable[str] = ()) -> None:
        self.inputs = _columns("in", cases.input_names, cases.input_types, cases.inputs)
        self.outputs = _columns("res", cases.output_names, cases.output_types, cases.outputs)
        self.labels = [c for c in self.outputs if c.categories and not self._is_copied(c)]
        self.computed = [column for column in self.outputs if column not in self.labels]
        free = [column for column in self.inputs if not column.categories]
        types = {symbol for c in (*free, *self.computed) for symbol in _nested(c.symbol)}
        types |= {symbol for outer in extra for symbol in _nested(outer)}
        self.has_sequences = not types <= {"int", "float", "bool"}
        self.is_regression = not self.has_sequences and {"float"} == {
            column.symbol for column in self.outputs
        }
        if self.is_regression and "int" not in extra:
            types.discard("int")
        elif self.has_sequences:
            types.add("int")
        self.types = sorted(types | {"bool"}, key=_simple_first)
        self.reads_text = "str" in types and any("str" in c.kind for c in self.inputs)
        self.writes_text = any("str" in column.kind for column in self.computed)

    @property
    def has_statements(self) -> bool:
        """Statements are there for loops, which need something to count or to walk through."""
        countable = any(c.kind == "int" for c in self.inputs) and not self.labels
        walkable = self.reads_text or any(is_list(column.kind) for column in self.inputs)
        return walkable or (countable and not self.is_regression)

    def numbers(self) -> Iterator[float]:
        for column in (*self.inputs, *self.outputs):
            if scalar_of(column.symbol) in ("int", "float"):
                yield from column.scalars

    def _is_copied(self, output: Column) -> bool:
        """Whether the values are pieces of the inputs, so that new inputs may bring new ones."""
        texts = [column.values for column in self.inputs if "str" in column.kind]
        rows = zip(output.values, *texts, strict=True)
        copies = sum(value.casefold() in str(given).casefold() for value, *given in rows if given)
        return copies >= COPIED_SHARE * len(output.values)


def _columns(
    prefix: str, names: tuple[str, ...], kinds: tuple[str, ...], rows: tuple[tuple[Any, ...], ...]
) -> list[Column]:
    columns = zip(names or [""] * len(kinds), kinds, zip(*rows, strict=True), strict=True)
    return [Column(f"{prefix}{number}", *column) for number, column in enumerate(columns)]


def _nested(symbol: str | None) -> Iterator[str]:
    while symbol:
        yield symbol
        symbol = item_of(symbol)


def _simple_first(symbol: str) -> tuple[int, int]:
    return symbol.count("_list"), SCALARS.index(scalar_of(symbol))
