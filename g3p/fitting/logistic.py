"""A classifier's final terms and weights, by multinomial logistic regression.

Least squares is quick enough for evolution, but it is a poor judge of labels: a term may only
undo its habit of penalizing scores that are too right.
"""

import math
from collections.abc import Callable, Sequence
from math import fsum

import numpy as np

from g3p.fitting.least_squares import Floats, standardized
from g3p.fitting.subsample import spaced_rows
from g3p.fitting.terms import description_length, is_input

_RIDGES = (10.0, 1.0, 0.1, 0.01)  # On terms of variance 1.
_FOLDS = 5
_INPUT_COST = 0.2  # In nats. The folds already charge for its weight.
_MAX_WEIGHTS = 700  # The time of a step grows with their square, so more are not validated.
_MAX_VALIDATED_CASES, _MAX_FITTED_CASES = 2000, 20_000
_MAX_NEWTON_STEPS = 50


def classifier(
    evolved: list[str],
    inputs: Sequence[str],
    values_of: Callable[[list[str]], Floats],
    indicators: Floats,
) -> tuple[list[str], Floats, Floats]:
    """Return terms, with their weights and offsets as `logistic` does.

    Cross-validation picks the ridge, and whether to take the evolved terms, the inputs or both.
    """
    choices, rows = [], spaced_rows(indicators.shape[1], _MAX_VALIDATED_CASES)
    for terms in dict.fromkeys(map(tuple, (evolved, inputs, dict.fromkeys([*evolved, *inputs])))):
        if terms and len(terms) * len(indicators) <= _MAX_WEIGHTS:
            cost = fsum(_INPUT_COST if is_input(t) else description_length(t) for t in terms)
            loss, ridge = _validated(values_of([*terms]).take(rows, 1), indicators.take(rows, 1))
            choices.append((loss + cost, [*terms], ridge))
    _, chosen, ridge = min(choices, default=(0, evolved, 1.0))
    rows = spaced_rows(indicators.shape[1], _MAX_FITTED_CASES)
    return chosen, *logistic(values_of(chosen).take(rows, 1), indicators.take(rows, 1), ridge)


def _validated(values: Floats, indicators: Floats) -> tuple[float, float]:
    """Return the least total log loss on left-out folds, and the ridge that gives it."""
    folds = indicators.argmax(axis=0).argsort(kind="stable").argsort() % _FOLDS
    best = (math.inf, 1.0)
    for ridge in _RIDGES:
        loss = 0.0
        for is_out in (folds == fold for fold in range(folds.max() + 1)):
            weights, offsets = logistic(values[:, ~is_out], indicators[:, ~is_out], ridge)
            scores = np.pad(weights @ values[:, is_out] + offsets[:, None], [(1, 0), (0, 0)])
            loss -= ((scores - np.logaddexp.reduce(scores)) * indicators[:, is_out]).sum()
        if not loss < best[0]:
            break
        best = (loss, ridge)
    return best


def logistic(values: Floats, indicators: Floats, ridge: float) -> tuple[Floats, Floats]:
    """Return the weights and offsets of a multinomial logistic regression, by Newton's method.

    `indicators[label, case]` is 1 for the case's label. The first label's score is taken as 0, and
    it has no row in the result.
    """
    units, means, lengths = standardized(values)
    scale, labels = values.shape[1] ** 0.5, len(indicators)
    design = np.vstack([units * scale, np.ones(values.shape[1])])
    ridges = np.append(np.full(len(units), ridge), _RIDGES[-1])  # The offsets are nearly free.

    def fit(weights: Floats) -> tuple[float, Floats]:
        scores = weights @ design
        scores -= np.logaddexp.reduce(scores, axis=0)
        loss = (ridges / 2 * np.square(weights)).sum() - (scores * indicators).sum()
        return loss, np.exp(scores)

    weights = np.zeros((labels, len(design)))
    loss, chances = fit(weights)
    for _ in range(_MAX_NEWTON_STEPS):
        gradient = (chances - indicators) @ design.T + ridges * weights
        blocks = [
            [(design * (chances[a] * ((a == b) - chances[b]))) @ design.T for b in range(labels)]
            for a in range(labels)
        ]
        hessian = np.block(blocks) + np.diag(np.tile(ridges, labels))
        step = np.linalg.solve(hessian, gradient.ravel()).reshape(weights.shape)
        if (step * gradient).sum() < 1e-4:
            break
        while (trial := fit(weights - step))[0] > loss:
            step /= 2
        weights, (loss, chances) = weights - step, trial
    weights = weights[1:] - weights[0]
    slopes = weights[:, :-1] * scale / lengths
    return slopes, weights[:, -1] - slopes @ means
