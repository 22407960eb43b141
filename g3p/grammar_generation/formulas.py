"""The grammar for a fitted formula: a list of terms over the table's columns.

Every term gives a number for any row, except that a square or a sine of a huge input may raise.
Floats are tuned when the run ends, so a constant that must keep its value is an integer.
"""

import math

import numpy as np

from g3p.errors import InputError
from g3p.grammar_generation.columns import Column, columns_of
from g3p.grammar_generation.comments import column_lines
from g3p.grammar_generation.draft import OPENING_LINE, START, Draft, Section, commented
from g3p.grammar_generation.quoting import terminal
from g3p.problems.cases import Cases

_RULES = """
<program> ::= [<terms>]
<terms> ::= <term> @3 | <terms>, <terms> @2
<term> ::= <input> @4 | <flag> @2 | <product> @3 | <curve> @6
<product> ::= <input> @4 | <product> * <product> @2 | pdiv(<product>, <nonzero>) @2
    | pdiv(1, <nonzero>) | psqrt(<product>) | rlog(<nonzero>)
<curve> ::= <z> @14 | <flag> @2 | <curve> * <curve> @4 | (<curve> + <curve>) @2
    | (<curve> - <curve>) @2 | math.tanh(<curve>) @2 | max(0, <curve>) | min(0, <curve>)
    | abs(<curve>) | aq(<curve>, <curve>) | math.sin(<wave>) | (<distance>) @2
    | math.exp(-(<distance>)) @2 | (1 / (1 + <distance>)) @2
<distance> ::= <z> ** 2 @3 | <distance> + <distance>
<wave> ::= <z> @2 | <z> * 1.5 | <z> * 2.5 | <z> * 5.0
<z> ::= ((<standard> + <shift>) * <gain>)
<shift> ::= 0.0 @4 | 0.3 | -0.3 | 0.7 | -0.7 | 1.2 | -1.2 | 2.0 | -2.0
<gain> ::= 0.25 | 0.5 @2 | 1.0 @3 | 2.0 | 4.0
"""
_SECTIONS = (
    Section("A formula is a list of terms. Least squares gives each its weight.", (START, "terms")),
    Section("Terms in the columns' own units.", ("product",)),
    Section(
        "Terms on columns of mean 0 and deviation 1.",
        ("curve", "distance", "wave", "z", "shift", "gain"),
    ),
    Section("The columns.", ("input", "nonzero", "standard", "flag")),
)
_MAX_MAGNITUDE = 1e150


def formula_grammar(cases: Cases) -> str:
    """Return a commented grammar of formulas over the cases' numbers, booleans and categories."""
    inputs, outputs = columns_of(cases)
    draft = Draft()
    draft.add(_RULES)
    unused = [column.variable for column in inputs if not _add_column(draft, column)]
    if len(unused) == len(inputs):
        raise InputError(
            "a formula needs an input that varies, and is a number, a boolean or one of a few "
            "strings. For other inputs, give --preset tuned"
        )
    lines = column_lines([*inputs, *outputs])
    lines += commented("Edit it freely. An alternative with @3 is drawn three times as often.")
    if unused:
        lines += commented(
            f"Left out, as constant or neither numbers nor categories: {', '.join(unused)}."
        )
    return "\n".join([OPENING_LINE, *lines, "", draft.text(_SECTIONS)])


def _add_column(draft: Draft, column: Column) -> bool:
    """Add the rules that read the column, and return whether there are any."""
    name = column.variable
    if column.kind not in ("int", "float", "bool", "str") or len(set(column.values)) < 2:
        return False
    if column.kind == "str":
        tests = [f"({name} == {terminal(value)})" for value in column.levels]
        draft.add_verbatim("flag", tests)
        return bool(tests)
    if column.kind == "bool":
        draft.add_verbatim("flag", [name, f"(not {name})"])
        return True
    if not all(abs(value) < _MAX_MAGNITUDE for value in column.values):
        return False
    values = np.array(column.values, float)
    if not (deviation := float(values.std())):
        return False
    places = 1 - math.floor(math.log10(deviation))
    mean, deviation = round(float(values.mean()), places), round(deviation, places)
    number = name if column.kind == "float" else f"float({name})"  # Products of ints overflow.
    draft.add_verbatim("input", [number])
    draft.add_verbatim("standard", [f"({name} {'+-'[mean >= 0]} {abs(mean)!r}) / {deviation!r}"])
    if values.min() > 0 or values.max() < 0:
        draft.add_verbatim("nonzero", [number])
    return True
