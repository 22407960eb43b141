"""The generation loop: Algorithm 2 of *Informed Down-Sampled Lexicase Selection*.

`Evolution.step` is one pass of it:

1. Vary the last generation's parents into a population, or create a random one.
2. The sampler picks the cases. An informed one first runs some individuals on every case, and
   picks by farthest-first traversal (Algorithm 1, in `g3p/sampling/farthest_first.py`).
3. Evaluate the population on those cases, and check those who pass them all for a solution.
4. The selector picks the next parents from the errors.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from itertools import product
from typing import Generic

import numpy as np

from g3p._core.arrays import Errors, Indices
from g3p.evolution.archive import USE_CHANCE
from g3p.evolution.budget import Budget
from g3p.evolution.context import Context, Generation, SamplerContext, were_outputs_read
from g3p.evolution.defaults import with_defaults
from g3p.evolution.evaluation import BudgetSpent, Evaluation
from g3p.evolution.restarts import Schedule
from g3p.evolution.solutions import FINALISTS, Judge, check_candidates
from g3p.evolution.state import State
from g3p.evolution.statistics import Statistics, behavioral_diversity
from g3p.problems.cases import Cases
from g3p.protocols import NO_PARENT, AnySelector, Population, Representation, Sampler, seeded_count
from g3p.registry import checked_cases, checked_parents

_RNGS_AHEAD = 16  # Generations.
_SPARE_IMMIGRANTS = 16  # An initializer spreads its depths over a batch, so one alone is no sample.


class Purpose(IntEnum):
    """What random numbers are drawn for. Each purpose has its own stream in each generation."""

    VARIATION = 0
    SAMPLING = 1
    SELECTION = 2


@dataclass
class Evolution(Generic[Population]):
    """Evolves any representation with any sampler and selector, a generation at a time."""

    representation: Representation[Population]
    train: Cases
    sampler: Sampler
    selector: AnySelector
    budget: Budget
    seed: int
    size: int
    elites: int
    keep_going: bool = False
    immigrants: int = 0  # New random individuals in each later generation.
    restart: int = 0  # Generations in the shortest attempt; 0 if there is only one.
    archive: int = 0  # Programs kept for each shape.
    extra_attempts: int = 0  # Made after the first solution, to find a shorter one.
    callback: Callable[[Context], bool] | None = None  # True ends the run.

    def __post_init__(self) -> None:
        self.representation = with_defaults(self.representation)
        self.state: State[Population] = State(np.arange(len(self.train)))
        self.schedule = Schedule(self.representation.shape_weights)
        self.judge = Judge(self.representation)
        self.last_errors: Errors | None = None  # Unless the state came from a checkpoint.
        self._records_outputs = False
        self._rngs: dict[tuple[int, int], np.random.Generator] = {}

    @property
    def wants_solutions(self) -> bool:
        """Whether there is no solution yet, or the extra attempts that follow it are not over."""
        tally = self.state.tally
        if self.state.solution is None:
            return True
        is_over = tally.attempts >= self.extra_attempts and tally.generations >= tally.attempt_end
        return bool(self.restart and self.extra_attempts) and not (self.keep_going or is_over)

    @property
    def finished(self) -> bool:
        tally = self.state.tally
        solved = not (self.wants_solutions or self.keep_going)
        is_spent = tally.out_of_budget or tally.generations == self.budget.generations
        return solved or is_spent or tally.stopped_by is not None

    @property
    def ranked(self) -> int:
        """How many of a generation's best are remembered."""
        return min(self.size, max(self.elites, FINALISTS))

    @property
    def children(self) -> int:
        return self.size - self.elites - self.immigrants

    def step(self) -> tuple[Statistics, Indices] | None:
        """Run one generation: vary, sample, evaluate, select.

        Returns its statistics and its sample, or None if the budget cannot pay for it.
        """
        state, tally = self.state, self.state.tally
        generation = self._breed()
        try:
            context = self._evaluate(generation)
        except BudgetSpent:
            self.budget.ran_out(tally.generations)
            tally.out_of_budget = True
            return None
        totals = context.errors.sum(axis=1)
        state.population, state.ages = generation.population, generation.ages
        state.ranking = totals.argsort(kind="stable")[: self.ranked]
        state.sample, self.last_errors = context.cases, context.errors
        if totals[state.ranking[0]] == 0 and self.wants_solutions:
            self._look_for_solution(generation.population, np.flatnonzero(totals == 0))
        if state.solution is None:
            self.judge.enter_best(state, totals, context.sizes)
        statistics = self._record(context, totals)
        rng = self._rng(Purpose.SELECTION)
        state.parents = checked_parents(self.selector, context, self.children, rng)
        must_stop = self.callback is not None and self.callback(context)
        # Whoever read the outputs will want the next ones, which come cheaper with the errors.
        self._records_outputs = were_outputs_read(context)
        tally.generations += 1
        if must_stop and not self.finished:
            tally.stopped_by = "callback"
        return statistics, context.cases

    def _rng(self, purpose: Purpose) -> np.random.Generator:
        """Return a new generator. Making many in a row is quicker, as NumPy's code stays cached."""
        now = self.state.tally.generations
        if (now, purpose) not in self._rngs:
            self._rngs = {
                key: np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))
                for key in product(range(now, now + _RNGS_AHEAD), range(len(Purpose)))
            }
        return self._rngs.pop((now, purpose))

    def _breed(self) -> Generation:
        state, tally, rng = self.state, self.state.tally, self._rng(Purpose.VARIATION)
        may_restart = self.restart and not (self.keep_going and state.solution is not None)
        if state.population is None or (may_restart and tally.generations == tally.attempt_end):
            self._end_attempt()
            population = self._begin_attempt(rng)
            parents = np.full((self.size, 2), NO_PARENT, np.int64)
            ages = np.zeros(self.size, np.int64)
        else:
            population, parents = self.representation.breed(
                state.population, state.parents, self.children, state.ranking[: self.elites], rng
            )
            if self.immigrants:
                population = self.representation.join([population, *self._immigrants(rng)])
                parents = np.pad(parents, [(0, self.immigrants), (0, 0)], constant_values=NO_PARENT)
            older = np.append(state.ages + 1, 0)  # NO_PARENT, which is -1, picks the 0.
            ages = np.maximum(older[parents[:, 0]], older[parents[:, 1]])
        number = tally.generations
        return Generation(self.representation, population, number, ages, parents, self.train)

    def _evaluate(self, generation: Generation) -> Context:
        tally, shape = self.state.tally, (self.size, len(self.train))
        allowance = self.budget.ceiling - tally.executions
        evaluation = Evaluation(self.representation, generation.population, shape, allowance)
        try:
            rng = self._rng(Purpose.SAMPLING)
            cases = checked_cases(self.sampler, SamplerContext(generation, evaluation, rng))
            errors, outputs = evaluation.evaluate_everyone(cases, self._records_outputs)
        finally:
            tally.executions += evaluation.executions
            tally.programs += evaluation.programs
            tally.fallbacks += evaluation.fallbacks
        return Context(generation, cases, errors, outputs)

    def _create(self, size: int, rng: np.random.Generator) -> Population:
        """Return random individuals of the present attempt's shape, after copies of any seeds."""
        if not self.representation.shape_weights:
            return self.representation.create(size, rng)
        shape = self.schedule[max(0, self.state.tally.attempts - 1)].shape
        return self.representation.create_shape(size, rng, shape)

    def _immigrants(self, rng: np.random.Generator) -> list[Population]:
        seeds = len(self.representation.seeds)
        size = 2 * self.immigrants + seeds + _SPARE_IMMIGRANTS
        batch, rows = self._create(size, rng), np.arange(seeded_count(seeds, size), size)
        chosen = rng.choice(rows, self.immigrants, replace=False)
        return [self.representation.take(batch, row) for row in chosen.tolist()]

    def _begin_attempt(self, rng: np.random.Generator) -> Population:
        """Return the first generation of the schedule's next attempt."""
        state, tally = self.state, self.state.tally
        shape, units = self.schedule[tally.attempts]
        tally.attempts += 1
        tally.attempt_end = tally.generations + units * self.restart
        kept = state.archive.of_shape(shape) if state.solution is None else []
        kept = kept if kept and rng.random() < USE_CHANCE else []
        fresh = self._create(self.size - len(kept), rng)
        return self.representation.join([fresh, *kept]) if kept else fresh

    def _end_attempt(self) -> None:
        state, tally = self.state, self.state.tally
        if state.population is None or state.solution is not None:
            return
        self.judge.end_attempt(state)
        # The archive steers the run, so it goes by the last sample and not by those free checks.
        if self.archive:
            best = self.representation.take(state.population, int(state.ranking[0]))
            shape = self.schedule[tally.attempts - 1].shape
            state.archive.add(best, shape, min(self.archive, self.size // 2))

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
            tally.attempts, state.contenders = 0, []
        if state.solution is None or length < tally.solution_length:
            state.solution, tally.solution_length = solution, length

    def _record(self, context: Context, totals: Errors) -> Statistics:
        tally = self.state.tally
        size = int(context.sizes.sum())
        tally.total_size += size
        return Statistics(
            tally.generations,
            tally.executions,
            tally.checks,
            sample_size=len(context.cases),
            best_error=float(totals[self.state.ranking[0]]),
            mean_error=float(totals.sum()) / self.size,
            mean_size=size / self.size,
            diversity=behavioral_diversity(context.errors),
        )
