"""Tiny problems, a plug-in and a stand-in representation, for the tests of runs."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest

from g3p.evolution.loop import Evolution
from g3p.settings.schema import flag_of

EXAMPLES = Path(__file__).parents[1] / "examples"
GRAMMAR = """\
<s> ::= res0 = <e>
<e> ::= <e> + <e> | <e> * (<e>) | in0 | 1 | 2
"""

# The sampler remembers, and has a generator of its own, so a resume that lost either differs.
PLUGIN = """\
from dataclasses import dataclass, field

import numpy as np

import g3p


@dataclass
class Memory:
    uses: np.ndarray


@g3p.sampler("least-used")
@dataclass
class LeastUsed:
    size: int = 4

    def sample(self, context):
        if context.generation == 0:
            self.memory, self.rng = Memory(np.zeros(context.case_count)), context.rng
            self.inner = g3p.make_sampler("informed:rate=0.1,parent_rate=0.3,interval=7")
        noise = self.rng.random(context.case_count)
        own = np.argsort(self.memory.uses + noise)[: self.size]
        self.memory.uses[own] += 1
        return np.union1d(own, self.inner.sample(context))


@g3p.selector("best-total")
@dataclass
class BestTotal:
    def select(self, errors, count, rng):
        return np.full(count, errors.sum(axis=1).argmin())
"""


def write_cases(path, function, inputs):
    rows = "".join(f"{x},{function(x)}\n" for x in inputs)
    path.write_text(f"input1,output1\n{rows}", encoding="utf-8")
    return str(path)


def task(folder, function, cases=20, **settings):
    """The settings of a small run, whose files are written in the folder."""
    folder.mkdir(exist_ok=True)
    (folder / "sums.bnf").write_text(GRAMMAR)
    return {
        "grammar": str(folder / "sums.bnf"),
        "train": write_cases(folder / "train.csv", function, range(cases)),
        "test": write_cases(folder / "test.csv", function, range(cases, cases + 10)),
        "population": 12,
        "generations": 20,
        "max_init_depth": 5,
        "max_depth": 7,
        "seed": 1,
        **settings,
    }


def easy(folder, **settings):
    return task(folder, lambda x: 2 * x + 1, **{"population": 60, "generations": 200, **settings})


def impossible(folder, **settings):
    """Different programs pass different cases, and none passes them all."""
    return task(folder, lambda x: (x, 2 * x, x + 1, x * x, -1)[x % 5], **settings)


def with_plugin(folder, **settings):
    chosen = impossible(folder, sampler="least-used", **settings)
    (folder / "mine.py").write_text(PLUGIN)
    return {**chosen, "plugins": str(folder / "mine.py")}


def flags(settings):
    return [f"{flag_of(name)}={value}" for name, value in settings.items()]


def interrupt(call, *, generation, sign=signal.SIGINT):
    """Send the signal at the start of that generation."""
    step = Evolution.step

    def signalled(self):
        if self.state.tally.generations == generation:
            signal.raise_signal(sign)
        return step(self)

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Evolution, "step", signalled)
        call()


def outcome(folder):
    """All that a finished run leaves which must not depend on how it got there."""
    result = json.loads((folder / "result.json").read_text())
    del result["seconds"]
    (solution,) = folder.glob("solution.*")
    files = (folder / "statistics.csv", folder / "samples.txt", solution)
    return result, [file.read_text("utf-8") for file in files]


class Tables:
    """A representation whose programs are their own error vectors. Children equal their parents."""

    def __init__(self, errors):
        self.errors = np.array(errors, float)
        self.executions = []
        self.populations = []

    def create(self, size, rng):
        return self.errors

    def evaluate(self, population, individuals, cases):
        self.executions += [(int(one), int(case)) for one in individuals for case in cases]
        return population[np.ix_(individuals, cases)]

    def count_passes(self, population, individuals, cases):
        return np.cumprod(population[np.ix_(individuals, cases)] == 0, axis=1).sum(axis=1)

    def vary(self, population, parents, elites, rng):
        self.populations.append(population[[*elites, *parents]])
        return self.populations[-1]

    def sizes(self, population):
        return np.ones(len(population), np.int64)

    def take(self, population, individual):
        return population[[individual]]

    def fallbacks(self):
        return 0
