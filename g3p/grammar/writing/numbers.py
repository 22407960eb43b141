"""Numbers that the cases suggest: frequent outputs, rates, and the coefficients of a fit."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement

import numpy as np

from g3p.arrays import Indices
from g3p.grammar.writing.measurements import Measurement, Numbers, as_numbers, roundest
from g3p.grammar.writing.plan import Column

FREQUENT_SHARE = 0.05
FREQUENT_RATE_SHARE = 0.15
LEAST_REPEATS = 3
RATE_DIGITS = 3
MOST_FACTORS = 4  # With more measurements than this, their products are not tried.
MOST_DECIMALS = 3  # The default tolerance hides any rounding to more.
STANDARD_ERRORS = 3
CASES_PER_TERM = 2
EXACT_FIT = 1e-3  # The residuals' spread as a share of the outputs'.
ROUGH_FIT = 0.5
NOISE = 1e-9  # Relative. Differences below it come from floating point, not from the data.


def frequent_values(output: Column) -> list[float]:
    least = max(LEAST_REPEATS, FREQUENT_SHARE * len(output.scalars))
    return sorted(value for value, count in Counter(output.scalars).items() if count >= least)


def decimals(output: Column) -> int | None:
    """The decimal places to which a column of floats was rounded, if it was."""
    places = range(1, MOST_DECIMALS + 1)
    return next((n for n in places if all(round(v, n) == v for v in output.scalars)), None)


def rates(
    outputs: Numbers, measurements: list[Measurement]
) -> Iterator[tuple[Indices, list[float]]]:
    """The output over a measurement, or over the product of two, where that is often the same.

    Yields a number for each case, which is equal where the ratios are, and the frequent ratios.
    """
    factors = [m.values for m in measurements if m.code][:MOST_FACTORS]
    for divisors in (*factors, *(a * b for a, b in combinations(factors, 2))):
        usable = (np.abs(divisors) > NOISE) & (np.abs(outputs) > NOISE)
        ratios = np.divide(outputs, divisors, out=np.zeros(len(outputs)), where=usable)
        _, groups, counts = np.unique(_rounded(ratios), return_inverse=True, return_counts=True)
        least = max(LEAST_REPEATS, FREQUENT_RATE_SHARE * len(outputs))
        members = (groups == group for group in np.flatnonzero(counts >= least))
        frequent = [
            _within(*np.quantile(ratios[chosen], [0.25, 0.75]))
            for chosen in members
            if len(np.unique(divisors[chosen & usable])) >= LEAST_REPEATS
        ]
        if frequent:
            yield groups, frequent


def coefficients(outputs: Numbers, measurements: list[Measurement], rough: bool) -> list[float]:
    """Those of a linear or else a quadratic least-squares fit that is all but exact.

    With `rough`, a linear fit that explains most of the outputs' spread will do.
    """
    linear = [np.ones(len(outputs)), *(m.values for m in measurements)]
    attempts = [(linear, EXACT_FIT)]
    if len(measurements) <= MOST_FACTORS:
        attempts += [([a * b for a, b in combinations_with_replacement(linear, 2)], EXACT_FIT)]
    attempts += [(linear, ROUGH_FIT)] if rough else []
    fits = (_fit(outputs, terms, allowed) for terms, allowed in attempts)
    return next(filter(None, fits), [])


def numeric(output: Column) -> Numbers | None:
    return as_numbers(output.values) if output.kind in ("int", "float") else None


def _fit(outputs: Numbers, terms: list[Numbers], allowed: float) -> list[float]:
    """Each coefficient is the roundest number within its margin of error."""
    if len(outputs) < CASES_PER_TERM * len(terms):
        return []
    scales = np.array([np.abs(term).max() or 1.0 for term in terms])
    matrix = np.stack(terms, axis=1) / scales
    # A term that the earlier ones already span, such as a boolean's square, is left out.
    needed = np.abs(np.diag(np.linalg.qr(matrix, mode="r"))) > NOISE
    matrix, scales = matrix[:, needed], scales[needed]
    inverse = np.linalg.pinv(matrix)
    weights = inverse @ outputs
    spread = np.std(outputs - matrix @ weights)
    if spread >= allowed * np.std(outputs):
        return []
    errors = np.linalg.norm(inverse, axis=1) * max(spread, NOISE * np.abs(outputs).max())
    margins = STANDARD_ERRORS * errors
    return list(map(_within, (weights - margins) / scales, (weights + margins) / scales))


def _within(low: float, high: float) -> float:
    slack = NOISE * max(abs(low), abs(high))
    return roundest(low - slack, high + slack) if np.isfinite(slack) else 0.0


def _rounded(ratios: Numbers) -> Numbers:
    magnitudes = np.floor(np.log10(np.abs(ratios), out=np.zeros(len(ratios)), where=ratios != 0))
    units = 10.0 ** (magnitudes + 1 - RATE_DIGITS)
    rounded: Numbers = (np.round(ratios / units) * units).astype(np.float32).astype(np.float64)
    return rounded
