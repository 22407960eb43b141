"""Judging programs on all the training cases. None of this steers a run or spends its budget."""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.evolution.state import State
from g3p.protocols import Population, Representation

FINALISTS = 20
MAX_CONTENDERS = 1024
_MAX_ERRORS = 1 << 22  # In one matrix.
_FIRST_ROW = np.zeros(1, np.int64)


@dataclass(frozen=True)
class Check:
    """The outcome of looking for a solution: who passed, at what cost, and the next case order."""

    solution: int | None
    executions: int
    case_order: Indices


def check_candidates(
    representation: Representation[Population],
    population: Population,
    candidates: Indices,
    case_order: Indices,
) -> Check:
    """Try each candidate on every case, up to its first failure; the first to pass is the solution.

    Relatives fail alike, so the cases that caught a candidate go to the front for the next check,
    the commonest first.
    """
    passes = representation.count_passes(population, candidates, case_order)
    failed = passes < len(case_order)
    executions = int(passes.sum()) + int(np.count_nonzero(failed))
    if not failed.all():
        return Check(int(candidates[failed.argmin()]), executions, case_order)
    if passes.any():
        catches = np.bincount(passes, minlength=len(case_order))
        case_order = case_order[np.argsort(-catches, kind="stable")]
    return Check(None, executions, case_order)


class Judge(Generic[Population]):
    """Finds the best program of a run that has no solution.

    That has the least total error, then the fewest failed executions, then the least size. The
    seeds and each generation's best wait as contenders, and are judged in batches, so a run that is
    soon solved judges none. The finalists of each attempt are judged when it ends.
    """

    def __init__(self, representation: Representation[Population]) -> None:
        self._representation = representation

    def enter_best(self, state: State[Population], totals: Errors, sizes: Indices) -> None:
        """Note the last generation's best on its sample, the smallest among equals."""
        assert state.population is not None
        representation, population = self._representation, state.population
        tied = np.flatnonzero(totals == totals[state.ranking[0]])
        rows = [int(tied[sizes[tied].argmin()])]
        if not state.tally.generations:  # Programs that run at all may be rare later.
            rows = [self._soundest(population, tied, state.sample)[0]]
            rows += range(len(representation.seeds))
        state.contenders += [representation.take(population, row) for row in rows]
        if len(state.contenders) >= MAX_CONTENDERS:
            entries = self._waiting(state)
            state.champion, executions = self._best(entries, state)
            state.tally.contender_checks += executions
            state.contenders = []

    def end_attempt(self, state: State[Population]) -> None:
        assert state.population is not None
        state.champion, executions = self._best([(state.population, state.ranking)], state)
        state.tally.checks += executions

    def best_program(self, state: State[Population]) -> tuple[Population, int]:
        """Return the best of all, and the executions that finding it took. The state stays."""
        assert state.population is not None
        return self._best([(state.population, state.ranking), *self._waiting(state)], state)

    def _waiting(self, state: State[Population]) -> list[tuple[Population, Indices]]:
        """Return the distinct contenders, as populations with the rows to judge."""
        representation = self._representation
        if not state.contenders or not hasattr(representation, "join"):
            return [(program, _FIRST_ROW) for program in state.contenders]
        joined = representation.join(state.contenders)
        programs = representation.programs(joined)
        by_size = representation.sizes(joined).argsort(kind="stable").tolist()
        rows = {programs[row]: row for row in reversed(by_size)}
        return [(joined, np.array(sorted(rows.values()), np.int64))]

    def _best(
        self, entries: list[tuple[Population, Indices]], state: State[Population]
    ) -> tuple[Population, int]:
        representation, cases = self._representation, np.arange(len(state.case_order))
        if state.champion is not None:
            entries = [*entries, (state.champion, _FIRST_ROW)]
        totals = [self._totals(population, rows, cases) for population, rows in entries]
        least, winners = min(each.min() for each in totals), []
        for (population, rows), errors in zip(entries, totals, strict=True):
            if len(tied := rows[errors == least]):
                row, failures = self._soundest(population, tied, cases)
                winners.append((failures, representation.sizes(population)[row], population, row))
        _, _, population, row = min(winners, key=lambda winner: winner[:2])
        return representation.take(population, row), sum(map(len, totals)) * len(cases)

    def _totals(self, population: Population, rows: Indices, cases: Indices) -> Errors:
        evaluate = self._representation.evaluate
        parts = np.array_split(rows, min(len(rows), 1 + len(rows) * len(cases) // _MAX_ERRORS))
        return np.concatenate([evaluate(population, part, cases).sum(axis=1) for part in parts])

    def _soundest(self, population: Population, rows: Indices, cases: Indices) -> tuple[int, int]:
        """Return the row with the fewest failed executions, then the smallest, and its failures."""
        representation, best = self._representation, (0, len(cases) + 1)
        rows = rows[representation.sizes(population)[rows].argsort(kind="stable")]
        for row in rows.tolist():
            outputs = representation.observe(population, np.array([row], np.int64), cases)[1]
            failures = 0 if outputs is None else int(outputs.failed.sum())
            best = (row, failures) if failures < best[1] else best
            if not failures:
                break
        return best
