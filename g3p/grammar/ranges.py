"""PonyGE2's `GE_RANGE:n`, which stands for the alternatives 0 to n - 1."""

import re
from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING

from g3p.grammar.syntax import Alternative

if TYPE_CHECKING:
    from g3p.problems.cases import Cases, Value

# The names that can stand for n, and what each counts in the training cases.
COUNTED = {
    "dataset_n_vars": "inputs",
    "dataset_n_is": "distinct input values",
    "dataset_n_os": "distinct output values",
}
MAX_DIGITS = 18  # Past any limit, and int() refuses thousands of digits.

_RANGE = re.compile(r"GE_RANGE *: *(\S*)")


class CaseCounts:
    """The values of the names in COUNTED. Distinct values are counted only when asked for."""

    def __init__(self, inputs: int | None = None, cases: "Cases | None" = None) -> None:
        self._cases = cases
        self._known = {"dataset_n_vars": inputs if cases is None else len(cases.input_types)}

    def get(self, name: str) -> int | None:
        """Return the count of that name, or None if it needs cases and there are none."""
        if name not in self._known and self._cases is not None:
            rows = self._cases.inputs if name == "dataset_n_is" else self._cases.outputs
            self._known[name] = len(set(_hashable(chain.from_iterable(rows))))
        return self._known.get(name)


def range_size(alternative: Alternative, counts: CaseCounts) -> int:
    """Return how many alternatives this one stands for, or 0 if it is not a valid GE_RANGE."""
    bound = range_bound(alternative)
    if bound in COUNTED:
        return max(counts.get(bound) or 0, 0)
    if bound and bound.isascii() and bound.isdigit():
        return int(bound.lstrip("0")[:MAX_DIGITS] or "0")
    return 0


def range_bound(alternative: Alternative) -> str | None:
    """Return what follows `GE_RANGE:` if that is the whole alternative, and otherwise None."""
    match alternative.lines:
        case [[lexeme]] if lexeme.kind == "BARE" and (found := _RANGE.fullmatch(lexeme.text)):
            return found[1]
    return None


def _hashable(values: "Iterable[Value]") -> tuple[object, ...]:
    return tuple([_hashable(value) if isinstance(value, list) else value for value in values])
