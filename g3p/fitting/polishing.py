"""Making the most of a run's best program: fewer terms, tuned constants, and fewer digits."""

import math
from collections.abc import Iterator
from functools import lru_cache
from heapq import nsmallest

import numpy as np

from g3p.fitting.constants import constants_in, merged, rounded, with_constants
from g3p.fitting.least_squares import Floats, least_squares, left_out_residuals, standardized
from g3p.fitting.scorer import FittedScorer
from g3p.fitting.subsample import spaced_rows
from g3p.fitting.targets import MIN_LOSS
from g3p.fitting.terms import description_length, simpler_terms

_MAX_CASES = 2000  # The weights are then fitted on all the cases.
_MAX_STEPS, _TRIAL_STEPS = 30, 6
_RETUNED, MAX_INPUTS, _MAX_DIGITS, _CACHED_TERMS = 3, 64, 16, 512
_MIN_T_STATISTIC = 2.5
_RELATIVE_STEP = 1e-7
_DAMPINGS = (1e-8, 1e-4, 1e-2, 0.1, 1.0, 10.0)
_MIN_STEP_GAIN, _ROUNDING_LOSS, _TUNING_COST = 0.05, 0.1, 1.0  # In nats, for each.


class Polisher:
    """Shortens a program's description: that of its terms, plus that of its residuals."""

    def __init__(self, scorer: FittedScorer) -> None:
        self._scorer, self._targets = scorer, scorer.targets
        self._cases = cases = spaced_rows(scorer.targets.matrix.shape[1], _MAX_CASES)
        self._wanted = self._targets.matrix[:, cases]
        self._values = lru_cache(_CACHED_TERMS)(lambda term: scorer.values([term], cases)[0])

    def terms(self, program: str, inputs: list[str]) -> list[str]:
        """Return the program's polished terms. Each is a number on every training case.

        It gains the `inputs` that pay, as a wide table has more than a tree holds. A formula
        that is not clearly better than the inputs alone gives way to them.
        """
        (found,) = self._scorer.terms([program])
        found = self._extended(self._merged(self._sound(found)), inputs)
        terms, tuned = self._pruned(found), self._pruned(self._tuned(found))
        cost = _TUNING_COST * sum(len(constants_in(term)) for term in tuned)
        if self._length(tuned, floor=0) + cost < self._length(terms, floor=0):
            terms = tuned
            # Two like parts may be one, once the constants make up for the other.
            while options := nsmallest(_RETUNED, self._simpler(terms), key=self._length):
                best = min((self._tuned(each, _TRIAL_STEPS) for each in options), key=self._length)
                if self._length(best) >= self._length(terms):
                    break
                terms = self._pruned(best)
            terms = self._tuned(terms)
        if inputs and self._targets.labels is None:
            linear = self._pruned(self._extended([], inputs))
            terms = terms if self._is_clearly_better(terms, linear) else linear
        return self._sound(self._rounded(terms))

    def _is_clearly_better(self, terms: list[str], others: list[str]) -> bool:
        """Test the paired differences of the residuals' sizes. A few outliers cannot pass this."""
        gains = np.sqrt(self._losses(others, 0)) - np.sqrt(self._losses(terms, 0))
        return bool(gains.mean() * len(gains) ** 0.5 > _MIN_T_STATISTIC * gains.std())

    def _sound(self, terms: list[str]) -> list[str]:
        terms = list(dict.fromkeys(terms))
        values = self._scorer.values(terms, np.arange(self._targets.matrix.shape[1]))
        varies = np.count_nonzero(standardized(values).units, axis=1)
        return [term for term, is_sound in zip(terms, varies, strict=True) if is_sound]

    def _merged(self, terms: list[str]) -> list[str]:
        return list(map(merged, terms)) if self._scorer.has_expressions else terms

    def _matrix(self, terms: list[str]) -> Floats:
        return np.array(list(map(self._values, terms))).reshape(len(terms), len(self._cases))

    def _length(self, terms: list[str], floor: float = MIN_LOSS) -> float:
        """Return the description's length in nats. A fit within the tolerance beats all others."""
        misfit = math.log(max(self._losses(terms, floor).mean(), 1e-300))
        return self._targets.evidence / 2 * misfit + sum(map(description_length, terms))

    def _losses(self, terms: list[str], floor: float) -> Floats:
        residuals = left_out_residuals(standardized(self._matrix(terms)).units[None], self._wanted)
        return self._targets.losses(residuals, self._cases, floor).ravel()

    def _extended(self, terms: list[str], spare: list[str]) -> list[str]:
        """Add the spare terms that explain most, one by one, and return the best of those lists.

        Many inputs may pay together though none does alone.
        """
        units, lists = standardized(self._matrix(spare)).units, [terms]
        for _ in range(min(len(spare), MAX_INPUTS, len(self._cases) // 2 - len(terms))):
            new = self._unexplained(units, lists[-1])
            explained = np.square(new @ self._wanted.T).sum(axis=1)
            best = (explained / (np.square(new).sum(axis=1) + 1e-9)).argmax()
            lists.append([*lists[-1], spare[best]])
        return min(lists, key=self._length)

    def _unexplained(self, units: Floats, terms: list[str]) -> Floats:
        """Return the part of each row that no weighted sum of the terms can mimic."""
        basis: Floats = np.linalg.qr(standardized(self._matrix(terms)).units.T)[0]
        return units - units @ basis @ basis.T

    def _simpler(self, terms: list[str]) -> Iterator[list[str]]:
        """Yield the terms without one of them, and then with one simpler."""
        yield from (terms[:at] + terms[at + 1 :] for at in range(len(terms)))
        for at, term in enumerate(terms) if self._scorer.has_expressions else ():
            yield from ([*terms[:at], other, *terms[at + 1 :]] for other in simpler_terms(term))

    def _pruned(self, terms: list[str]) -> list[str]:
        while (best := min([terms, *self._simpler(terms)], key=self._length)) is not terms:
            terms = best
        return terms

    def _rounded(self, terms: list[str]) -> list[str]:
        """Give each constant in turn the fewest digits that cost next to nothing."""
        for at in range(len(terms)):
            for place in range(len(constants_in(terms[at]))):
                constants = constants_in(terms[at])
                limit, value = self._length(terms, floor=0) + _ROUNDING_LOSS, constants[place]
                for digits in range(1, _MAX_DIGITS):
                    constants[place] = rounded(value, digits)
                    trial = [*terms[:at], with_constants(terms[at], constants), *terms[at + 1 :]]
                    if self._length(trial, floor=0) <= limit:
                        terms = trial
                        break
        return terms

    def _tuned(self, terms: list[str], steps: int = _MAX_STEPS) -> list[str]:
        """Tune all the constants at once, by Levenberg and Marquardt's method.

        The weights are fitted anew at each point, and the derivatives are finite differences.
        """
        for _ in range(steps if any(map(constants_in, terms)) else 0):
            goal = self._length(terms, floor=0) - _MIN_STEP_GAIN
            trials = map(self._merged, self._steps(terms))
            better = next((each for each in trials if self._length(each, floor=0) < goal), None)
            if better is None or not any(map(constants_in, terms := better)):
                break
        return terms

    def _steps(self, terms: list[str]) -> Iterator[list[str]]:
        """Yield the terms after one step, for each damping."""
        values, constants = self._matrix(terms), [np.array(constants_in(t)) for t in terms]
        owners = np.repeat(np.arange(len(terms)), list(map(len, constants)))
        sizes = [_RELATIVE_STEP * np.where(each == 0, 1, each) for each in constants]
        nudged = [
            with_constants(term, each + nudge)
            for term, each, size in zip(terms, constants, sizes, strict=True)
            for nudge in np.diag(size)
        ]
        with np.errstate(all="ignore"):
            changes = standardized(self._scorer.values(nudged, self._cases) - values[owners])
        slopes = self._unexplained(changes.units, terms)
        weights, offsets = least_squares(values, self._wanted)
        residuals = self._wanted - weights @ np.nan_to_num(values) - offsets[:, None]
        norms = np.linalg.norm(weights[:, owners], axis=0)
        norms[norms == 0] = np.inf
        directions = weights[:, owners] / norms
        normal = (slopes @ slopes.T) * (directions.T @ directions)
        gradient = (directions * (residuals @ slopes.T)).sum(axis=0)
        for damping in _DAMPINGS:
            step = np.linalg.solve(normal + damping * np.eye(len(owners)), gradient)
            moved = np.concatenate(constants) + step / norms / changes.lengths * np.concatenate(
                sizes
            )
            yield [
                with_constants(term, moved[owners == at].tolist()) for at, term in enumerate(terms)
            ]
