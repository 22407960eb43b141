"""Which types and kinds of code a set of cases calls for."""

from collections.abc import Iterable
from dataclasses import replace

from g3p.grammar_generation.columns import Column, columns_of, item_of, nested, scalar_of
from g3p.grammar_generation.constants import strings
from g3p.grammar_generation.supplied import Supplied
from g3p.problems.cases import Cases, Value
from g3p.problems.value_types import SCALARS

COPIED_SHARE = 0.9


class Plan:
    """What the generator decides from the cases. Types are held as symbols, such as `int_list`.

    Attributes:
        suggests: Whether to look for constants. If not, columns hold no values but given labels.
        labels: The outputs that only choose among a few strings.
        computed: The other outputs.
        output_types: The types that the computed outputs are made of.
        argument_types: The types that the user's helpers take.
        source_types: The types that inputs, constants and helpers give, and those of their parts.
        types: All the types that get a rule.
        is_regression: Whether the task is a formula from numbers to floats.
        reads_text: Whether programs get the operations that take strings apart.
        separators: The characters at which the input strings may be split.
        sequences: The types of the inputs that a loop can go through.
        counts: Whether there is an integer input, up to which a loop can count.
    """

    def __init__(self, cases: Cases, supplied: Supplied, suggests: bool = True) -> None:
        self.suggests = suggests
        self.inputs, self.outputs = columns_of(cases)
        if not suggests:
            given = ["", *(constant.value for constant in supplied.constants)]
            self.inputs = [replace(column, values=()) for column in self.inputs]
            self.outputs = [_unless_given(column, given) for column in self.outputs]
        results = {call.result for call in supplied.calls}
        self.labels = [c for c in self.outputs if "str" not in results and self._is_label(c)]
        self.computed = [column for column in self.outputs if column not in self.labels]
        self.output_types = _with_items(column.symbol for column in self.computed)
        self.argument_types = _with_items(
            symbol for call in supplied.calls for symbol in call.arguments
        )

        free = [column for column in self.inputs if not column.categories]
        known = [value for column in (*self.inputs, *self.labels) for value in column.categories]
        constants = {c.symbol for c in supplied.constants if c.value not in known}
        own = _with_items({*results, *constants, *self.argument_types})
        types = {"bool", *own, *self.output_types, *_with_items(column.symbol for column in free)}

        has_sequences = not types <= {"int", "float", "bool"}
        is_numeric = not has_sequences and any(c.kind in ("int", "float") for c in self.inputs)
        self.is_regression = is_numeric and all(c.kind == "float" for c in self.outputs)
        self.counts = any(column.kind == "int" for column in self.inputs)
        if has_sequences:
            types.add("int")
        elif (
            self.is_regression and not self.counts and "int" not in (*results, *self.argument_types)
        ):
            types.discard("int")

        has_text = any("str" in column.kind for column in self.inputs)
        self.reads_text = "str" in types and (has_text or "str" not in self.output_types)
        self.separators = strings.separators(column for column in free if "str" in column.kind)
        self.types = _with_items({*types, "str_list"} if self.reads_text else types)
        sources = [*results, *constants, *(column.symbol for column in free)]
        self.source_types = _with_items([*sources, "str_list"] if self.reads_text else sources)
        walkable = (c.symbol for c in free if item_of(c.symbol) or c.kind == "str")
        self.sequences = list(dict.fromkeys(walkable))

    def _is_label(self, output: Column) -> bool:
        """Return whether the output takes a few values that are not copied from the inputs."""
        if not output.categories:
            return False
        if not self.suggests:
            return True
        rows = strings.with_inputs(output, self.inputs)
        copies = sum(bool(given) and text.casefold() in given for text, given in rows)
        return copies < COPIED_SHARE * len(rows)


def _unless_given(output: Column, constants: list[Value]) -> Column:
    """Return the column without its values, unless they are labels that the user has named."""
    is_given = output.categories and all(label in constants for label in output.categories)
    return output if is_given else replace(output, values=())


def _with_items(symbols: Iterable[str]) -> list[str]:
    """Return those types and the types of their items, the simplest first."""
    every = {symbol for outer in symbols for symbol in nested(outer)}
    return sorted(every, key=lambda s: (s.count("_list"), SCALARS.index(scalar_of(s))))
