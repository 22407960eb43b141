"""Comparing the engines on very many distinct pairs of an evolved program and a case.

The native engine runs as it does in a run: on marked texts, with the caches of earlier programs.
"""

import time
from collections import Counter

import numpy as np

from benchmarks.constructs import CONSTRUCTS
from g3p.errors import ProgramError
from g3p.problems.measures import Measure
from g3p.problems.outputs import key_of, read_key
from g3p.problems.suites import SUITE_PROBLEMS
from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer
from g3p.settings.schema import Settings
from tests.sandbox.native.differential import TURNS

GRAMMARS = [*SUITE_PROBLEMS, *CONSTRUCTS]
POPULATION = 200
MAX_CASES = 1000
ALONE = 2  # How many of a program's cases also run in a lane by themselves.
# The Python engine takes nearly all the time, so a program gets no more cases once it has done this
# many loop iterations in all.
MAX_ITERATIONS = 600
MIN_CASES = 4
CONSTRUCT_WEIGHT = 4  # A construct's grammar gets this many times the time of a problem's.


class Source:
    """One grammar's run, whose programs it compares on the problem's distinct cases."""

    def __init__(self, name, seed):
        given = CONSTRUCTS[name].settings(MAX_CASES) if name in CONSTRUCTS else {"problem": name}
        settings = Settings.of(
            {**given, "seed": seed, "population": POPULATION, "threads": 1, "keep_going": True}
        )
        problem = problem_for(settings)
        self.evolution = Run(problem, settings).evolution
        self.weight = CONSTRUCT_WEIGHT if name in CONSTRUCTS else 1
        self.generation, self.untried, self.seconds = -1, [], 0.0
        cases = max(problem.train, problem.test or (), key=len)
        distinct = {repr(row): number for number, row in enumerate(cases.inputs)}
        self.cases = cases.subset([*distinct.values()][:MAX_CASES])
        sandbox = Sandbox(constants=problem.constants).fitted_to(self.cases)
        self.scorer = SandboxScorer(sandbox, self.cases, Measure())
        self.rng, self.counts = np.random.default_rng(seed), Counter()

    def check_another(self, generation, seen):
        """Compare a program that is not in `seen`, from that generation or a later one."""
        while self.generation < generation or not self.untried:
            self.evolution.step()
            self.generation += 1
            self.untried = self.rng.permutation(POPULATION).tolist()
        texts = self.evolution.representation.texts(self.evolution.state.population)
        individual, start = self.untried.pop(), time.process_time()
        if texts[individual] not in seen:
            seen.add(texts[individual])
            self._check(texts, individual)
        self.seconds += time.process_time() - start

    def _check(self, texts, individual):
        chosen = self.rng.permutation(len(self.cases))
        expected = self._python_answers(texts[individual], chosen.tolist())
        chosen, fallbacks = chosen[: len(expected)], self.scorer.fallbacks
        for batch in [slice(None)] * TURNS + [*(slice(at, at + 1) for at in range(ALONE))]:
            _, outputs = self.scorer.observe(texts, np.array([individual]), chosen[batch])
            if self.scorer.fallbacks > fallbacks:
                self.counts["programs not covered"] += 1
                return
            keys = (outputs.keys[label] for label in outputs.labels[0].tolist())
            for case, key, answer in zip(
                chosen[batch].tolist(), keys, expected[batch], strict=True
            ):
                # Two NaNs may differ in their sign, which no program can show but by `copysign`.
                assert key == key_of(case, answer) or repr(read_key(key)[1]) == repr(answer), (
                    f"native {read_key(key)[1]}, Python {answer} for {self.cases.inputs[case]}:\n"
                    f"{texts[individual]}"
                )
        self.counts.update(programs=1, pairs=len(chosen), failures=expected.count(None))

    def _python_answers(self, program, cases):
        python = self.scorer.python
        executable, guards = python.prepare(program, *self.scorer.shape), python.guards
        answers, iterations = [], 0
        for case in cases:
            try:
                answers.append(executable(self.cases.inputs[case]))
            except ProgramError:
                answers.append(None)
            iterations += guards.limits.max_loops - guards.loops_left
            if iterations >= MAX_ITERATIONS and len(answers) >= MIN_CASES:
                break
        return answers


def check_pairs(pairs, seed, generations, grammars=GRAMMARS):
    """Return each grammar's counts. No program is taken twice, so no pair is.

    They share out time, so the counts vary. A disagreement prints its program and case.
    """
    sources, seen, done = {name: Source(name, seed) for name in grammars}, set(), 0
    while done < pairs:
        source = min(sources.values(), key=lambda source: source.seconds / source.weight)
        before = source.counts["pairs"]
        source.check_another(generations * done // pairs, seen)
        done += source.counts["pairs"] - before
    return {name: source.counts for name, source in sources.items()}
