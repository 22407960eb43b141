"""The generation loop: Algorithm 2 of *Informed Down-Sampled Lexicase Selection*.

`Evolution.step` is one pass of it:

1. Vary the last generation's parents into a population, or create a random one.
2. The sampler picks the cases. An informed one first runs some individuals on every case, and
   picks by farthest-first traversal (Algorithm 1, in `g3p/sampling/farthest_first.py`).
3. Evaluate the population on those cases, and check those who pass them all for a solution.
4. The selector picks the next parents from the errors.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Generic

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.evolution.budget import Budget
from g3p.evolution.context import BudgetSpent, Generation
from g3p.evolution.restarts import is_restart
from g3p.evolution.solutions import FINALISTS, best_finalist, check_candidates
from g3p.evolution.statistics import Statistics, behavioral_diversity
from g3p.protocols import Population, Representation, Sampler, Selector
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

    @property
    def finished(self) -> bool:
        tally = self.state.tally
        solved = self.state.solution is not None and not self.keep_going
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
        if state.solution is None and totals[state.ranking[0]] == 0:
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
            return self.representation.create(self.size, rng)
        if self.restart and state.solution is None and is_restart(tally.generations, self.restart):
            tally.checks += self.final_checks
            state.champion = self.best_program()[0]
            return self.representation.create(self.size, rng)
        elites = state.ranking[: self.elites]
        return self.representation.vary(state.population, state.parents, elites, rng)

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
            state.solution = self.representation.take(population, check.solution)
            tally.solved_generation, tally.solved_executions = tally.generations, tally.executions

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
