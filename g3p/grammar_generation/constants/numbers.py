"""Numbers that the cases suggest: rates, and the coefficients of a fit."""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement

import numpy as np

from g3p._core.arrays import Indices
from g3p.grammar_generation.columns import Column
from g3p.grammar_generation.constants.measurements import (
    MAX_MAGNITUDE,
    Measurement,
    Numbers,
    roundest,
)
from g3p.grammar_generation.constants.repeats import MIN_REPEATS

FREQUENT_RATE_SHARE = 0.15
CLUSTER_GAP = 1e-3  # Relative.
MAX_FACTORS = 4  # With more measurements than this, their products are not tried.
MAX_DECIMALS = 3  # The default tolerance hides any rounding to more.
STANDARD_ERRORS = 3
CASES_PER_TERM = 2
EXACT_FIT = 1e-3  # The residuals' spread as a share of the outputs'.
CLOSE_FIT = 0.02
ROUGH_FIT = 0.5
QUARTILES = (0.25, 0.75)
EPSILON = 1e-9  # Relative. Differences below it come from floating point, not from the data.


def decimals(output: Column) -> int | None:
    """Return the decimal places to which a column of floats was rounded, or None."""
    places = range(1, MAX_DECIMALS + 1)
    return next((n for n in places if all(round(v, n) == v for v in output.scalars)), None)


def rates(
    outputs: Numbers, measurements: list[Measurement], tolerance: float
) -> Iterator[tuple[Indices, list[float]]]:
    """Find ratios of the output to a measurement, or to a product of two, that many cases share.

    Yield a group number for each case, which is equal where the rates are, and the rates. A rate
    must give its outputs to within `tolerance`.
    """
    factors = [m.values for m in measurements if m.code][:MAX_FACTORS]
    minimum = max(MIN_REPEATS, FREQUENT_RATE_SHARE * len(outputs))
    for divisors in (*factors, *(a * b for a, b in combinations(factors, 2))):
        usable = (np.abs(divisors) > EPSILON) & (np.abs(outputs) > tolerance)
        groups, found = np.arange(len(outputs)), []
        for rate in _common(outputs[usable] / divisors[usable], minimum):
            fitting = usable & (np.abs(rate * divisors - outputs) <= tolerance)
            if fitting.sum() >= minimum and len(np.unique(divisors[fitting])) >= MIN_REPEATS:
                groups[fitting] = fitting.argmax()
                found.append(rate)
        if found:
            yield groups, found


def coefficients(outputs: Numbers, measurements: list[Measurement], rough: bool) -> list[float]:
    """Return the coefficients of a nearly exact linear or quadratic least-squares fit, if any.

    With `rough`, a linear fit that explains most of the outputs' spread will do.
    """
    linear = [np.ones(len(outputs)), *(m.values for m in measurements)]
    attempts = [(linear, EXACT_FIT)]
    if len(measurements) <= MAX_FACTORS:
        attempts += [([a * b for a, b in combinations_with_replacement(linear, 2)], EXACT_FIT)]
    attempts += [(linear, ROUGH_FIT)] if rough else []
    fits = (_fit(outputs, terms, allowed) for terms, allowed in attempts)
    return next(filter(None, fits), [])


def scale(outputs: Numbers, measurements: list[Measurement]) -> list[float]:
    """Return the factor of a power law with whole or half exponents, if one fits."""
    columns = [np.abs(values) for values in (outputs, *(m.values for m in measurements if m.code))]
    usable = np.min(columns, axis=0) > EPSILON
    sizes, *logarithms = (np.log(column[usable]) for column in columns)
    ones = np.ones(len(sizes))
    weights = _fit(sizes, [ones, *logarithms], CLOSE_FIT)
    if len(weights) != len(columns):
        return []
    powers = np.round(2 * np.array(weights[1:])) / 2
    rest = sizes - sum(p * logarithm for p, logarithm in zip(powers, logarithms, strict=True))
    if np.std(rest) > CLOSE_FIT * np.std(sizes) or np.abs(rest).max() > np.log(MAX_MAGNITUDE):
        return []
    return [_within(*np.exp(np.quantile(rest, QUARTILES)))]


def _fit(outputs: Numbers, terms: list[Numbers], allowed: float) -> list[float]:
    """Fit by least squares, and round each coefficient within its margin of error.

    Return none if the residuals' spread is `allowed` or more, as a share of the outputs'.
    """
    if len(outputs) < CASES_PER_TERM * len(terms):
        return []
    scales = np.array([np.abs(term).max() or 1.0 for term in terms])
    matrix = np.stack(terms, axis=1) / scales
    # A term that the earlier ones already span, such as a boolean's square, is left out.
    needed = np.abs(np.diag(np.linalg.qr(matrix, mode="r"))) > EPSILON
    matrix, scales = matrix[:, needed], scales[needed]
    inverse = np.linalg.pinv(matrix)
    weights = inverse @ outputs
    spread = np.std(outputs - matrix @ weights)
    if spread >= allowed * np.std(outputs):
        return []
    errors = np.linalg.norm(inverse, axis=1) * max(spread, EPSILON * np.abs(outputs).max())
    margins = STANDARD_ERRORS * errors
    return list(map(_within, (weights - margins) / scales, (weights + margins) / scales))


def _within(low: float, high: float) -> float:
    tolerance = EPSILON * max(abs(low), abs(high))
    return roundest(low - tolerance, high + tolerance) if np.isfinite(tolerance) else 0.0


def _common(ratios: Numbers, minimum: float) -> Iterator[float]:
    """Yield the roundest number in the middle of each large cluster of nearly equal ratios."""
    ratios = np.sort(ratios)
    gaps = np.diff(ratios) > CLUSTER_GAP * np.abs(ratios[1:])
    bounds = np.flatnonzero(np.concatenate([[True], gaps, [True]]))
    for cluster in np.flatnonzero(np.diff(bounds) >= minimum):
        yield _within(*np.quantile(ratios[bounds[cluster] : bounds[cluster + 1]], QUARTILES))
