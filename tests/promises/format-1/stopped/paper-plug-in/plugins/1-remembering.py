"""Plug-ins whose state holds g3p's own objects, so that a checkpoint names their classes."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

import g3p

SAMPLERS = ("all", "random", "informed:interval=3", "adaptive:interval=3", "rolling", "disjoint")
SELECTORS = (
    "lexicase",
    "epsilon-lexicase",
    "batch-lexicase",
    "weighted-lexicase",
    "dalex",
    "tournament",
    "fitness-sharing",
    "proportionate",
    "uniform",
)
IDLE = ("plexicase",)  # Stored, but never asked: its probabilities are an estimate that may change.


@g3p.sampler("least-used")
@dataclass
class LeastUsed:
    """Of the built-in samplers' samples, the one whose cases have been used least."""

    samplers: list = field(default_factory=list, init=False, compare=False)
    uses: np.ndarray | None = field(default=None, init=False, compare=False)

    def sample(self, context):
        if context.generation == 0:
            self.samplers = [g3p.make_sampler(spec) for spec in SAMPLERS]
            self.uses = np.zeros(context.case_count, dtype=int)
        samples = [sampler.sample(context) for sampler in self.samplers]
        cases = min(samples, key=lambda sample: self.uses[sample].mean())
        self.uses[cases] += 1
        return cases


@g3p.selector("in-turn")
@dataclass
class InTurn:
    """Each built-in selector in turn."""

    calls: Counter = field(default_factory=Counter, init=False, compare=False)
    selectors: dict = field(default_factory=dict, init=False, compare=False)
    sandbox: g3p.Sandbox | None = field(default=None, init=False, compare=False)

    def select(self, errors, count, rng):
        if not self.selectors:
            self.selectors = {spec: g3p.make_selector(spec) for spec in (*SELECTORS, *IDLE)}
            self.sandbox = g3p.Sandbox(max_loops=7, constants={"KINDS": len(SELECTORS)})
        [turn] = self.sandbox.run("res0 = in0 % KINDS", [self.calls.total()])
        spec = SELECTORS[turn]
        self.calls[spec] += 1
        return self.selectors[spec].select(errors, count, rng)
