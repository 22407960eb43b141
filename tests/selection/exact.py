"""What the selectors' tests share: small matrices, and a comparison with exact probabilities."""

from inspect import signature
from itertools import permutations

import numpy as np
import pytest

from g3p import Context, make_selector
from g3p._core.streams import draw_key
from g3p.selection.matrix import error_matrix
from g3p.testing import _generation
from tests.plain import StreamRandom

DRAWS = 20_000
# Standard errors. Chance passes this about once in 150,000 comparisons.
TOLERANCE = 4.5

MATRICES = {
    "specialists": [[0, 1, 1], [1, 0, 1], [1, 1, 0], [1, 1, 1]],
    "equal rows": [[0, 1, 1], [0, 1, 1], [0, 1, 1], [1, 0, 0], [1, 0, 1], [1, 0, 0]],
    "ties": [[0, 0, 1, 1], [0, 1, 0, 1], [1, 0, 0, 1], [1, 1, 0, 0], [0, 0, 1, 1], [1, 1, 1, 0]],
    "distances": [[0, 5, 2, 9], [0, 4, 3, 1], [1, 0, 7, 1], [3, 4, 0, 2], [0, 4, 3, 1],
                  [8, 1, 1, 0], [2, 2, 2, 2]],
    "failures": [[2e12, 0, 1], [2e12, 0, 0.5], [0.25, 2e12, 1e12], [0.25, 3, 2e12], [1, 1, 1]],
    "mostly clones": [[0, 2, 1]] * 3 + [[1, 0, 3]] + [[0, 2, 1]] * 30 + [[4, 1, 0]] * 5
                     + [[0, 2, 2]],
    "one case": [[3], [1], [2], [1]],
    "one individual": [[1, 0, 2]],
}  # fmt: skip
small_matrices = pytest.mark.parametrize("errors", MATRICES.values(), ids=MATRICES)


def context_of(errors):
    """A context in which each program's outputs are its errors."""
    return Context(_generation(errors, 1), np.arange(errors.shape[1]), errors)


def select(spec, errors, count, seed=0, context=None):
    selector, rng = make_selector(spec), np.random.default_rng(seed)
    if "context" not in signature(selector.select).parameters:
        return selector.select(errors, count, rng)
    context = context or context_of(error_matrix(errors, count))
    return selector.select(errors, count, rng, context)


def assert_frequencies(spec, errors, probabilities, draws=DRAWS, context=None):
    """No slack at all where a probability is 0 or 1."""
    expected = np.array(probabilities, float)
    assert expected.sum() == pytest.approx(1)
    found = np.bincount(select(spec, errors, draws, 0, context), minlength=len(errors)) / draws
    slack = TOLERANCE * np.sqrt(np.abs(expected * (1 - expected)) / draws) + 1e-9
    assert (np.abs(found - expected) <= slack).all(), f"{found} is not {expected}"


def over_all_orders(errors, survivors_of, chance_of=lambda order: 1):
    """Each individual's probability, given who survives each order of the cases."""
    shares = np.zeros(len(errors))
    for order in permutations(range(len(errors[0]))):
        survivors = survivors_of(order)
        shares[survivors] += chance_of(order) / len(survivors)
    return shares / shares.sum()


def lexicase_survivors(errors, order):
    survivors = list(range(len(errors)))
    for case in order:
        best = min(errors[row][case] for row in survivors)
        survivors = [row for row in survivors if errors[row][case] == best]
    return survivors


def related_population(individuals, cases, levels, seed=0):
    """Errors as evolution leaves them: each row copies an earlier one, often with changes."""
    rng = np.random.default_rng(seed)
    errors = rng.integers(levels, size=(individuals, cases)).astype(float)
    for row in range(3, individuals):
        kept = rng.random(cases) >= rng.choice([0, 0.1, 0.4])
        errors[row, kept] = errors[rng.integers(row), kept]
    return errors


class SelectionRandom(StreamRandom):
    """One selection's stream. `LexicaseLoop` draws the bits for its last choice first."""

    def __init__(self, selection, seed=0):
        super().__init__(draw_key(np.random.default_rng(seed)), selection)
        self.tie_breaker = self.streams.bits()

    def choice(self, items):
        return items[self.tie_breaker % len(items)]


def replay(survivors_of, cases, count):
    """Yield each selection's tie-breaker and survivors, for the orders that `select` draws."""
    for selection in range(count):
        rng, order = SelectionRandom(selection), list(range(cases))
        rng.shuffle(order)
        yield rng.tie_breaker, survivors_of(order)
