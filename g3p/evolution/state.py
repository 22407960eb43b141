"""What a run carries from one generation to the next."""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from g3p._core.arrays import Indices
from g3p.evolution.archive import Archive
from g3p.protocols import Population


@dataclass
class Tally:
    """A run's totals so far."""

    generations: int = 0  # Populations evaluated.
    executions: int = 0
    checks: int = 0  # Of candidates for a solution, and at the end of each attempt.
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
    contender_checks: int = 0  # They come in batches, so the statistics leave them out.
    stopped_by: str | None = None  # "callback" or "time-limit".


def _no_indices() -> Indices:
    return np.empty(0, np.int64)


@dataclass
class State(Generic[Population]):
    """With the attributes of its sampler, selector and operators, all that a run needs to go on."""

    case_order: Indices  # In which solution checks try the training cases.
    population: Population | None = None  # The last one evaluated.
    ranking: Indices = field(default_factory=_no_indices)  # Its best, in order.
    parents: Indices = field(default_factory=_no_indices)  # Of the next one: flat, or in pairs.
    solution: Population | None = None
    tally: Tally = field(default_factory=Tally)
    champion: Population | None = None  # The best program judged on all cases so far.
    archive: Archive[Population] = field(default_factory=Archive)
    contenders: list[Population] = field(default_factory=list)  # Programs yet to be judged.
    ages: Indices = field(default_factory=_no_indices)  # Of the population.
    sample: Indices = field(default_factory=_no_indices)  # The cases that it was evaluated on.
