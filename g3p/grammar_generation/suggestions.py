"""Collecting the constants that the heuristics in `constants` find in the cases."""

import numpy as np

from g3p._core.arrays import Indices
from g3p.grammar_generation.columns import Column, scalar_of
from g3p.grammar_generation.constants import numbers, strings
from g3p.grammar_generation.constants.measurements import MAX_MAGNITUDE, as_numbers, measurements
from g3p.grammar_generation.constants.repeats import frequent
from g3p.grammar_generation.constants.thresholds import Threshold, thresholds
from g3p.grammar_generation.plan import Plan

MAX_OUTPUTS = 8  # Later outputs suggest nothing.
MAX_TEXT_INPUTS = 8
MAX_CONSTANTS = 24  # Of numbers, and of strings.
MAX_THRESHOLDS = 7  # A longer staircase is a formula's, and its thresholds would only make a table.
MIN_ROUNDING_STEP = 2e-4  # Twice the default tolerance.


class Suggestions:
    """The thresholds, numbers, strings and output templates that the cases suggest.

    A template is a string output's parts, with the empty string where they vary.
    """

    def __init__(self, plan: Plan) -> None:
        self.thresholds: list[Threshold] = []
        self.numbers: list[float] = []
        self.strings: list[str] = []
        self.templates: dict[Column, list[tuple[str, ...]]] = {}
        if plan.suggests:
            self._measure(plan)

    def _measure(self, plan: Plan) -> None:
        self._inputs = plan.inputs
        self._measured = measurements(plan.inputs)
        for output in plan.outputs[:MAX_OUTPUTS]:
            outcomes = _outcomes(output)
            cuts = list(thresholds(outcomes, self._measured))
            if output in plan.labels or len(cuts) <= MAX_THRESHOLDS:
                self.thresholds += cuts
            if scalar_of(output.symbol) in ("int", "float"):
                self._add_numbers(output)
            elif "str" in output.kind and output in plan.computed:
                self._add_output_strings(output)
            self._add_input_strings(output, outcomes)
        self.thresholds = sorted(set(self.thresholds))
        self.numbers += [threshold.value for threshold in self.thresholds]
        self.numbers = sorted(list(dict.fromkeys(self.numbers))[:MAX_CONSTANTS])
        distinct = dict.fromkeys(filter(None, [*plan.separators, *self.strings]))
        self.strings = list(distinct)[:MAX_CONSTANTS]

    def _add_numbers(self, output: Column) -> None:
        self.numbers += [
            number for number in frequent(output.scalars) if abs(number) < MAX_MAGNITUDE
        ]
        values = as_numbers(output.values) if output.kind in ("int", "float") else None
        if values is None:
            return
        places = numbers.decimals(output) if output.kind == "float" else None
        step = 10.0**-places if places else MIN_ROUNDING_STEP
        for groups, rates in numbers.rates(values, self._measured, step / 2 + numbers.EPSILON):
            self.numbers += [rate for rate in rates if rate != 1]
            self.thresholds += thresholds(groups, self._measured)
        fitted = numbers.coefficients(values, self._measured, rough=output.kind == "float")
        if output.kind == "float":
            fitted += numbers.scale(values, self._measured)
        self.numbers += [abs(number) for number in fitted if abs(number) not in (0, 1)]

    def _add_output_strings(self, output: Column) -> None:
        substrings = strings.added_substrings(output, self._inputs)
        self.strings += [*strings.frequent_outputs(output, self._inputs), *substrings]
        self.strings += strings.separators([output])
        if output.kind == "str":
            self.templates[output] = strings.templates(output, substrings)

    def _add_input_strings(self, output: Column, outcomes: Indices) -> None:
        read = [column for column in self._inputs if "str" in column.kind and not column.categories]
        for column in read[:MAX_TEXT_INPUTS]:
            self.strings += strings.predictive_substrings(column, outcomes)
            if column.kind == "str" and output.kind in ("int", "str"):
                self.strings += strings.counted_characters(column, output)


def _outcomes(output: Column) -> Indices:
    """Number the distinct outputs from 0, and return each case's number."""
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(repr(value), len(seen)) for value in output.values], np.int64)
