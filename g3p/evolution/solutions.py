"""Judging programs on all the training cases. None of this steers a run or spends its budget."""

from dataclasses import dataclass

import numpy as np

from g3p._core.arrays import Indices
from g3p.protocols import Population, Representation

FINALISTS = 20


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


def best_finalist(
    representation: Representation[Population],
    population: Population,
    finalists: Indices,
    case_count: int,
) -> tuple[int, int, float]:
    """Find the finalist with the lowest total error on all cases, then the smallest.

    Returns it, how many cases it passes, and that error.
    """
    errors = representation.evaluate(population, finalists, np.arange(case_count))
    totals = errors.sum(axis=1)
    best = np.lexsort((representation.sizes(population)[finalists], totals))[0]
    return int(finalists[best]), int(np.count_nonzero(errors[best] == 0)), float(totals[best])
