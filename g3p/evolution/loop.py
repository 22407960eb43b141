"""The generation loop: Algorithm 2 of *Informed Down-Sampled Lexicase Selection*.

`Evolution.step` is one pass of it:

1. Vary the last generation's parents into a population, or create a random one.
2. The sampler picks the cases. An informed one first runs some individuals on every case, and
   picks by farthest-first traversal (Algorithm 1, in `g3p/sampling/farthest_first.py`).
3. Evaluate the population on those cases, and check those who pass them all for a solution.
4. The selector picks the next parents from the errors.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Generic, cast

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.evolution.archive import USE_CHANCE, Archive
from g3p.evolution.budget import Budget
from g3p.evolution.context import BudgetSpent, Generation
from g3p.evolution.restarts import Schedule
from g3p.evolution.solutions import FINALISTS, best_finalist, check_candidates
from g3p.evolution.statistics import Statistics, behavioral_diversity
from g3p.protocols import Population, Representation, Sampler, Selector, ShapedRepresentation
from g3p.registry import checked_cases, checked_parents


class Purpose(IntEnum):
    """What random numbers are drawn for. Each purpose has its own stream in each generation."""

    VARIATION = 0
    SAMPLING = 1
    SELECTION = 2


@dataclass
class Tally:
    """A run's totals so far."""

    generations: int = 0  # Populations evaluated.
    executions: int = 0
    checks: int = 0
    total_size: int = 0  # Of every individual in every generation.
    programs: int = 0  # Evaluated, of which `fallbacks` ran outside compiled code.
    fallbacks: int = 0
    solved_generation: int | None = None
    solved_executions: int | None = None
    out_of_budget: bool = False
    seconds: float = 0.0
    attempts: int = 0  # Those begun. The count starts again at the first solution.
    attempt_end: int = 0  # The first generation after the present attempt.
    solution_length: int = 0  # Of the solution's text once simplified, if others may replace it.


@dataclass
class State(Generic[Population]):
    """With the sampler's and the selector's attributes, all that a run needs to go on."""

    case_order: Indices  # In which solution checks try the training cases.
    population: Population | None = None  # The last one evaluated.
    ranking: Indices = field(default_factory=lambda: np.empty(0, np.int64))  # Its best, in order.
    parents: Indices = field(default_factory=lambda: np.empty(0, np.int64))  # Of the next one.
    solution: Population | None = None
    tally: Tally = field(default_factory=Tally)
    champion: Population | None = None  # The best program of the attempts given up.
    archive: Archive[Population] = field(default_factory=Archive)


@dataclass
class Evolution(Generic[Population]):
    """Evolves any representation with any sampler and selector, a generation at a time."""

    representation: Representation[Population]
    sampler: Sampler
    selector: Selector
    budget: Budget
    seed: int
    size: int
    elites: int
    keep_going: bool
    state: State[Population]
    restart: int = 0  # Generations in the shortest attempt; 0 if there is only one.
    archive: int = 0  # Programs kept for each shape.
    extra_attempts: int = 0  # Made after the first solution, to find a shorter one.

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule(self._shape_weights)

    @property
    def _shape_weights(self) -> Sequence[int]:
        return getattr(self.representation, "shape_weights", ())

    @property
    def _wants_solutions(self) -> bool:
        """Whether there is no solution yet, or the extra attempts that follow it are not over."""
        tally = self.state.tally
        if self.state.solution is None:
            return True
        is_over = tally.attempts >= self.extra_attempts and tally.generations >= tally.attempt_end
        return bool(self.restart and self.extra_attempts) and not (self.keep_going or is_over)

    @property
    def finished(self) -> bool:
        tally = self.state.tally
        solved = not (self._wants_solutions or self.keep_going)
        return solved or tally.out_of_budget or tally.generations == self.budget.generations

    @property
    def ranked(self) -> int:
        """How many of a generation's best are remembered."""
        return min(self.size, max(self.elites, FINALISTS))

    def step(self) -> tuple[Statistics, Indices] | None:
        """Run one generation: vary, sample, evaluate, select.

        Returns its statistics and its sample, or None if the budget cannot pay for it.
        """
        state = self.state
        population = self._breed()
        generation = self._context(population)
        try:
            cases = checked_cases(self.sampler, generation)
            errors = generation.evaluate_everyone(cases)
        except BudgetSpent:
            self.budget.ran_out(state.tally.generations)
            state.tally.out_of_budget = True
            return None
        finally:
            self._charge(generation)
        totals = errors.sum(axis=1)
        state.population, state.ranking = population, totals.argsort(kind="stable")[: self.ranked]
        if totals[state.ranking[0]] == 0 and self._wants_solutions:
            self._look_for_solution(population, np.flatnonzero(totals == 0))
        statistics = self._record(population, errors, totals)
        state.parents = checked_parents(
            self.selector, errors, self.size - self.elites, self._rng(Purpose.SELECTION)
        )
        state.tally.generations += 1
        return statistics, cases

    def best_program(self) -> tuple[Population, int, float]:
        """Find the best on all cases of the last generation's best and earlier attempts'.

        Returns it, how many cases it passes, and its total error.
        """
        state, cases = self.state, len(self.state.case_order)
        assert state.population is not None
        entries = [(state.population, state.ranking)]
        if state.champion is not None:
            entries.append((state.champion, np.zeros(1, np.int64)))
        winners = []
        for population, finalists in entries:
            best, passed, error = best_finalist(self.representation, population, finalists, cases)
            winners.append((self.representation.take(population, best), passed, error))
        sizes = self.representation.sizes
        return min(winners, key=lambda winner: (winner[2], sizes(winner[0])[0]))

    @property
    def final_checks(self) -> int:
        """The executions that `best_program` takes."""
        state = self.state
        return (len(state.ranking) + (state.champion is not None)) * len(state.case_order)

    def _rng(self, purpose: Purpose) -> np.random.Generator:
        key = (self.state.tally.generations, int(purpose))
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))

    def _breed(self) -> Population:
        state, tally, rng = self.state, self.state.tally, self._rng(Purpose.VARIATION)
        if state.population is None:
            return self._begin_attempt(rng)
        may_restart = self.restart and not (self.keep_going and state.solution is not None)
        if may_restart and tally.generations == tally.attempt_end:
            self._end_attempt(state.population)
            return self._begin_attempt(rng)
        elites = state.ranking[: self.elites]
        return self.representation.vary(state.population, state.parents, elites, rng)

    def _begin_attempt(self, rng: np.random.Generator) -> Population:
        """Return the first generation of the schedule's next attempt."""
        state, tally = self.state, self.state.tally
        shape, units = self.schedule[tally.attempts]
        tally.attempts += 1
        tally.attempt_end = tally.generations + units * self.restart
        kept = state.archive.of_shape(shape) if state.solution is None else []
        kept = kept if kept and rng.random() < USE_CHANCE else []
        if self._shape_weights:
            shaped = cast(ShapedRepresentation[Population], self.representation)
            fresh = shaped.create_shape(self.size - len(kept), rng, shape)
        else:
            fresh = self.representation.create(self.size - len(kept), rng)
        return self.representation.join([fresh, *kept]) if kept else fresh

    def _end_attempt(self, population: Population) -> None:
        state, tally = self.state, self.state.tally
        if state.solution is not None:
            return
        tally.checks += self.final_checks
        state.champion = self.best_program()[0]
        # The archive steers the run, so it goes by the last sample and not by those free checks.
        if self.archive:
            best = self.representation.take(population, int(state.ranking[0]))
            shape = self.schedule[tally.attempts - 1].shape
            state.archive.add(best, shape, min(self.archive, self.size // 2))

    def _context(self, population: Population) -> Generation[Population]:
        tally = self.state.tally
        return Generation(
            self.representation,
            population,
            tally.generations,
            (self.size, len(self.state.case_order)),
            self._rng(Purpose.SAMPLING),
            allowance=self.budget.ceiling - tally.executions,
        )

    def _charge(self, generation: Generation[Population]) -> None:
        tally = self.state.tally
        tally.executions += generation.executions
        tally.programs += generation.programs
        tally.fallbacks += generation.fallbacks

    def _look_for_solution(self, population: Population, candidates: Indices) -> None:
        state, tally = self.state, self.state.tally
        check = check_candidates(self.representation, population, candidates, state.case_order)
        tally.checks += check.executions
        state.case_order = check.case_order
        if check.solution is not None:
            self._accept(self.representation.take(population, check.solution))

    def _accept(self, solution: Population) -> None:
        """End the attempt, and keep its solution if that is the first or the shortest."""
        state, tally, representation = self.state, self.state.tally, self.representation
        tally.attempt_end = tally.generations + 1
        length = 0
        if self.restart and self.extra_attempts:
            length = len(representation.text(representation.simplify(solution)))
        if state.solution is None:
            tally.solved_generation, tally.solved_executions = tally.generations, tally.executions
            tally.attempts = 0
        if state.solution is None or length < tally.solution_length:
            state.solution, tally.solution_length = solution, length

    def _record(self, population: Population, errors: Errors, totals: Errors) -> Statistics:
        tally = self.state.tally
        size = int(self.representation.sizes(population).sum())
        tally.total_size += size
        return Statistics(
            tally.generations,
            tally.executions,
            tally.checks,
            sample_size=errors.shape[1],
            best_error=float(totals[self.state.ranking[0]]),
            mean_error=float(totals.sum()) / self.size,
            mean_size=size / self.size,
            diversity=behavioral_diversity(errors),
        )
