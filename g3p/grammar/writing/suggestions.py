"""All the constants that the cases suggest."""

from dataclasses import dataclass, field

import numpy as np

from g3p.arrays import Indices
from g3p.grammar.writing import numbers, texts
from g3p.grammar.writing.measurements import Measurement, measurements
from g3p.grammar.writing.plan import Column, Plan, scalar_of
from g3p.grammar.writing.thresholds import thresholds

MOST_NUMBERS = 16


@dataclass
class Suggestions:
    """`thresholds` are by the code that they are compared with, such as `in0` or `len(in1)`."""

    numbers: list[float] = field(default_factory=list)
    strings: list[str] = field(default_factory=list)
    separators: list[str] = field(default_factory=list)
    thresholds: dict[str, list[float]] = field(default_factory=dict)


def suggest(plan: Plan) -> Suggestions:
    found = Suggestions()
    measured = measurements(plan.inputs)
    for output in plan.outputs:
        _add_thresholds(found, _outcomes(output), measured)
        if scalar_of(output.symbol) in ("int", "float"):
            _add_numbers(found, output, measured)
    found.numbers = sorted(list(dict.fromkeys(found.numbers))[:MOST_NUMBERS])
    _add_strings(found, plan)
    return found


def _add_numbers(found: Suggestions, output: Column, measured: list[Measurement]) -> None:
    found.numbers += numbers.frequent_values(output)
    values = numbers.numeric(output)
    if values is None:
        return
    for groups, frequent in numbers.rates(values, measured):
        found.numbers += frequent
        _add_thresholds(found, groups, measured)
    fitted = numbers.coefficients(values, measured, rough=output.kind == "float")
    found.numbers += [abs(number) for number in fitted if abs(number) not in (0, 1)]


def _add_thresholds(found: Suggestions, outcomes: Indices, measured: list[Measurement]) -> None:
    for measurement, threshold in thresholds(outcomes, measured):
        known = found.thresholds.get(measurement.code, [])
        value = int(threshold) if measurement.is_whole else threshold
        found.thresholds[measurement.code] = sorted({*known, value})


def _add_strings(found: Suggestions, plan: Plan) -> None:
    read = [column for column in plan.inputs if "str" in column.kind and not column.categories]
    written = [column for column in plan.computed if "str" in column.kind]
    found.separators = texts.separators(read)
    for output in written:
        found.strings += texts.frequent_outputs(output, plan.inputs)
        found.strings += texts.added_pieces(output, plan.inputs)
    found.strings += [*found.separators, *texts.separators(written)]
    for column in read:
        found.strings += texts.shared_pieces(column)


def _outcomes(output: Column) -> Indices:
    """A number for each case, which is equal where the outputs are."""
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(repr(value), len(seen)) for value in output.values], np.int64)
