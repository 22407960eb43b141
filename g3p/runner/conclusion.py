"""Turning a finished evolution into a `Result`: its program, its scores, and what went wrong."""

import math
import warnings
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.errors import G3PWarning
from g3p.evolution.loop import Evolution
from g3p.problems import Problem
from g3p.problems.cases import Cases
from g3p.problems.outputs import OutputMatrix
from g3p.problems.scores import numeric_scores
from g3p.protocols import Observation, Population, Representation
from g3p.runner.result import Individual, Result
from g3p.settings.schema import Settings

_FIRST_ROW = np.zeros(1, np.int64)
_MAX_EXPLAINED = 20  # Failed executions that are run again, slowly, to learn why.
_MAX_SURVEYED = 100  # Individuals, and cases, on which a generation's failures are counted.


class _Standing(NamedTuple):
    """How one program does on a set of cases."""

    passed: int | None = None
    error: float | None = None
    scores: dict[str, float | None] | None = None
    failed: int | None = None


def conclude(
    evolution: Evolution[Population],
    problem: Problem,
    settings: Settings,
    specs: Mapping[str, str],
    folder: Path | None,
) -> tuple[Result, Population]:
    """Simplify the solution, or else pick the best program, and score it.

    Returns the result, and its program.
    """
    representation, state, tally = evolution.representation, evolution.state, evolution.state.tally
    solved, checks = state.solution is not None, tally.checks + tally.contender_checks
    if state.solution is not None:
        found = state.solution
        final = representation.simplify(found) if settings.simplify else found
        success, success_simplified = map(representation.passes_test, (found, final))
    else:
        found, executions = evolution.judge.best_program(state)
        final, checks = found, checks + executions
        success = success_simplified = None if problem.test is None else False
        _warn_of_failures(evolution)
    every_case = np.arange(len(problem.train))
    observation = representation.observe_train(final) or representation.observe(
        final, _FIRST_ROW, every_case
    )
    train = _standing(observation, problem.train)
    test = _standing(representation.observe_test(final), problem.test)
    assert train.passed is not None and train.error is not None
    solved_at = tally.solved_generation, tally.solved_executions
    if not solved and train.passed == len(problem.train):  # Tuning its constants has solved it.
        solved, solved_at = True, (tally.generations - 1, tally.executions)
        success = success_simplified = representation.passes_test(final)
    result = Result(
        problem.name,
        evolution.seed,
        specs["sampler"],
        specs["selector"],
        solved=solved,
        success=success,
        success_simplified=success_simplified,
        generations=tally.generations,
        executions=tally.executions,
        checks=checks,
        solved_generation=solved_at[0],
        solved_executions=solved_at[1],
        train_cases=len(problem.train),
        test_cases=len(problem.test or ()),
        train_passed=train.passed,
        train_error=train.error,
        size=int(representation.sizes(found)[0]),
        size_simplified=int(representation.sizes(final)[0]) if solved else None,
        mean_size=tally.total_size / (tally.generations * evolution.size),
        native_share=1 - tally.fallbacks / tally.programs,
        seconds=round(tally.seconds, 6),
        program=representation.export(final),
        folder=folder,
        fit=None if settings.fit == "none" else settings.fit,
        ended_by=ended_by(evolution, settings),
        test_passed=test.passed,
        test_error=test.error,
        train_scores=train.scores,
        test_scores=test.scores,
        train_failed=train.failed,
        test_failed=test.failed,
        failure=_commonest_failure(representation, final, _FIRST_ROW, every_case, observation[1]),
        as_found=representation.export(found) if solved else None,
    )
    return result, final


def ended_by(evolution: Evolution[Any], settings: Settings) -> str:
    """Return what ended a finished evolution."""
    tally = evolution.state.tally
    if not (evolution.wants_solutions or evolution.keep_going):
        return "solution"
    limit = "generations" if tally.generations == settings.generations else "budget"
    return tally.stopped_by or limit


def last_generation(
    representation: Representation[Population],
    population: Population,
    cases: Indices,
    errors: Errors | None = None,
) -> list[Individual]:
    """Return the individuals by their total error on those cases, and then by size."""
    programs, sizes = representation.programs(population), representation.sizes(population)
    if errors is None:
        errors = representation.evaluate(population, np.arange(len(sizes)), cases)
    order = np.lexsort((sizes, errors.sum(axis=1))).tolist()
    return [Individual(programs[row], sizes.item(row), errors[row], cases) for row in order]


def _standing(observation: "Observation | None", cases: Cases | None) -> _Standing:
    if observation is None or cases is None:
        return _Standing()
    errors, outputs = observation[0][0], observation[1]
    passed = int(np.count_nonzero(errors == 0))
    scores: dict[str, float | None] = {"accuracy": passed / len(cases)}
    if outputs is None:
        return _Standing(passed, float(errors.sum()), scores)
    scores |= numeric_scores(outputs[0], cases)
    return _Standing(passed, float(errors.sum()), scores, int(outputs.failed.sum()))


def _warn_of_failures(evolution: Evolution[Any]) -> None:
    """Warn if most of the last generation's executions failed: selection had little to go by."""
    representation, state = evolution.representation, evolution.state
    rows = np.arange(0, evolution.size, math.ceil(evolution.size / _MAX_SURVEYED))
    cases = state.sample[:_MAX_SURVEYED]
    outputs = representation.observe(state.population, rows, cases)[1]
    if outputs is not None and (share := outputs.failed.mean()) > 0.5:
        failure = _commonest_failure(representation, state.population, rows, cases, outputs)
        warnings.warn(
            f"about {share:.0%} of the last generation's executions failed. The commonest failure "
            f"is: {failure}",
            G3PWarning,
            stacklevel=1,
        )


def _commonest_failure(
    representation: Representation[Population],
    population: Population,
    rows: Indices,
    cases: Indices,
    outputs: OutputMatrix | None,
) -> str | None:
    if outputs is None or not len(failed := np.argwhere(outputs.failed)):
        return None
    spread = failed[:: math.ceil(len(failed) / _MAX_EXPLAINED)].tolist()
    reasons = (representation.failure(population, rows.item(r), cases.item(c)) for r, c in spread)
    return Counter(reasons).most_common(1)[0][0]
