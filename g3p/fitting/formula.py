"""Writing polished terms, with their weights, as an ordinary program."""

import ast
import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from g3p.errors import G3PWarning
from g3p.fitting.constants import rounded
from g3p.fitting.least_squares import Floats, least_squares
from g3p.fitting.logistic import classifier
from g3p.fitting.polishing import MAX_INPUTS, Polisher
from g3p.fitting.scorer import FittedScorer
from g3p.fitting.terms import is_input
from g3p.problems.cases import Cases

_ROUNDING_ERROR = 0.02  # The most that rounding moves predictions, as a share of their error.
_SCORE_ROUNDING_ERROR = 0.01  # The same for a label's score, in log odds.
_MIN_LAW_R2 = 0.99  # A formula that fits better is trusted beyond the outputs that it has seen.
_WIDEST = 1e300
_MAX_INPUT = 1e100  # Up to this, the generated grammar's squares and sines cannot overflow.
_MAY_OVERFLOW = re.compile(r"\*\*|math\.sin")
_INPUT = re.compile(r"\bin(\d+)\b")


def fitted_program(
    program: str, scorer: FittedScorer, train: Cases, inputs: Sequence[str] = ()
) -> str:
    """Return statements that set `res0` to the fitted formula's number or label."""
    is_list = scorer.terms([program]) != [[program.strip()]] and scorer.has_expressions
    spare, targets = list(inputs if is_list else ()), scorer.targets
    terms = Polisher(scorer).terms(program, spare)
    values_of = partial(scorer.values, cases=np.arange(len(train)))
    if targets.labels is not None:
        terms, *fit = classifier(terms, spare[:MAX_INPUTS], values_of, targets.matrix)
    values = values_of(terms)
    if not terms:
        _warn_if_no_number(program, scorer, train)
    lines, terms = ([], terms) if scorer.has_expressions else (terms, ["res0"] * len(terms))
    if targets.labels is None:
        fitted = _regression(terms, values, targets.matrix, targets.tolerance)
    else:
        fitted = _classification(terms, values, fit[0], fit[1], targets.labels)
    return "\n".join([*lines, *_overflow_guard(terms, train), *fitted])


def _warn_if_no_number(program: str, scorer: FittedScorer, train: Cases) -> None:
    values = scorer.values(scorer.terms([program])[0], np.arange(len(train)))
    if not np.isfinite(values).all(axis=1).any():
        warnings.warn(
            "the result is a constant, as no term of the best program gives a number on every "
            "case. A program must give one number, or be a list of terms such as `[in0, in1 * "
            "in1]`, with no `res0 =` before it",
            G3PWarning,
            stacklevel=1,
        )


def _regression(terms: list[str], values: Floats, wanted: Floats, tolerance: float) -> list[str]:
    """The second line bounds the output. It also turns a NaN into the lower bound."""
    weights, offsets = least_squares(values, wanted)
    exact = weights @ values + offsets[:, None]
    residuals = np.abs(wanted - exact)
    error = float(np.sqrt(np.square(residuals).mean()))

    def is_close(predicted: Floats) -> bool:
        if residuals.max() <= tolerance:
            return bool(np.abs(wanted - predicted).max() <= tolerance)
        return bool(np.sqrt(np.square(predicted - exact).mean()) <= _ROUNDING_ERROR * error)

    (formula,) = _sums(terms, values, weights, offsets, is_close)
    if not terms:
        return [f"res0 = {formula}"]
    low, high = -_WIDEST, _WIDEST
    is_linear = all(map(is_input, terms))
    if not is_linear and error**2 > (1 - _MIN_LAW_R2) * wanted.var():
        low, high = _bounds(float(wanted.min()), float(wanted.max()))
    return [f"res0 = {formula}", f"res0 = min(max({low!r}, res0), {high!r})"]


def _bounds(least: float, most: float) -> tuple[float, float]:
    """Return round numbers that are a little beyond that range."""
    margin = (most - least) / 10
    places = -int(np.floor(np.log10(margin / 2)))
    return round(least - margin, places) + 0.0, round(most + margin, places) + 0.0


def _classification(
    terms: list[str], values: Floats, weights: Floats, offsets: Floats, labels: list[Any]
) -> list[str]:
    if not terms:
        return [f"res0 = {labels[int(np.append(0, offsets).argmax())]!r}"]
    exact = weights @ values + offsets[:, None]

    def is_close(scores: Floats) -> bool:
        return bool(np.sqrt(np.square(scores - exact).mean()) <= _SCORE_ROUNDING_ERROR)

    if len(labels) == 2:
        (score,) = _sums(terms, values, weights, offsets, is_close)
        return [f"score = {score}", f"res0 = {labels[1]!r} if score > 0 else {labels[0]!r}"]
    numbers = count()
    names = [term if term.isidentifier() else f"term{next(numbers)}" for term in terms]
    scores = _sums(names, values, weights, offsets, is_close)
    return [
        *(f"{name} = {term}" for name, term in zip(names, terms, strict=True) if name != term),
        f"scores = [0.0, {', '.join(scores)}]",
        f"res0 = {labels!r}[scores.index(max(scores))]",
    ]


def _sums(
    terms: list[str],
    values: Floats,
    weights: Floats,
    offsets: Floats,
    is_close: Callable[[Floats], bool],
) -> list[str]:
    """Return each target's sum, with the fewest digits that leave the predictions close."""
    round_all, means = np.vectorize(rounded, otypes=[float]), values.mean(axis=1)
    for digits in range(1, 18):
        short = round_all(weights, digits)
        shifted = round_all(offsets + (weights - short) @ means, digits)
        if is_close(short @ values + shifted[:, None]):
            break
    shifted *= not is_close(short @ values)
    return [_sum(terms, *pair) for pair in zip(short.tolist(), shifted.tolist(), strict=True)]


def _sum(terms: Sequence[str], weights: list[float], offset: float) -> str:
    parts = [f"{weight!r} {_weighted(term)}" for weight, term in zip(weights, terms, strict=True)]
    parts += [repr(offset)] if offset or not parts else []
    return " ".join([parts[0], *(f"- {p[1:]}" if p[0] == "-" else f"+ {p}" for p in parts[1:])])


def _weighted(term: str) -> str:
    """Return the term as it follows a weight. A product needs no brackets, or conversions."""

    def factors(node: ast.expr) -> list[str]:
        match node:
            case ast.BinOp(left, ast.Mult(), right):
                return factors(left) + factors(right)
            case ast.Call(ast.Name("float"), [ast.Name(name)]):
                return [f"* {name}"]
            case ast.BinOp(ast.Constant(1), ast.Div(), divisor):
                return [f"/ ({ast.unparse(divisor)})"]
        return [f"* ({ast.unparse(node)})"]

    return " ".join(factors(ast.parse(term, mode="eval").body))


def _overflow_guard(terms: list[str], train: Cases) -> list[str]:
    """Return lines that cut off the inputs at which a term might raise, if there are any."""
    risky = " ".join(filter(_MAY_OVERFLOW.search, terms))
    columns = sorted({int(n) for n in _INPUT.findall(risky) if int(n) < len(train.input_types)})
    columns = [column for column in columns if train.input_types[column] in ("int", "float")]
    rows: Any = train.inputs
    if not columns or any(abs(row[column]) > _MAX_INPUT for row in rows for column in columns):
        return []
    names = [f"in{column}" for column in columns]
    is_huge = " + ".join(f"abs({name})" for name in names)
    return [f"if {is_huge} > {_MAX_INPUT!r}:", f"    {' = '.join(names)} = {_MAX_INPUT!r}"]
