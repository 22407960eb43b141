"""Comparing the engines on very many distinct pairs of an evolved program and a case.

The native engine runs as it does in a run: on marked texts, with the caches of earlier programs.
"""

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

GRAMMARS = [*SUITE_PROBLEMS, *CONSTRUCTS]
POPULATION = 200
MAX_CASES = 1000
ALONE = 2  # How many of a program's cases also run in a lane by themselves.
# The Python engine takes nearly all the time, so a program gets no more cases once it has done this
# much work. An execution counts 1, and so does each of its loop iterations.
WORK = 1500
MIN_CASES = 4


class Comparer:
    """Compares programs on a problem's distinct cases, and counts the pairs."""

    def __init__(self, problem, seed):
        cases = max(problem.train, problem.test or (), key=len)
        distinct = {repr(row): number for number, row in enumerate(cases.inputs)}
        self.cases = cases.subset([*distinct.values()][:MAX_CASES])
        sandbox = Sandbox(constants=problem.constants).fitted_to(self.cases)
        self.scorer = SandboxScorer(sandbox, self.cases, Measure())
        self.rng, self.counts = np.random.default_rng(seed), Counter()

    def check(self, texts, individual):
        chosen = self.rng.permutation(len(self.cases))
        expected = self._python_answers(texts[individual], chosen.tolist())
        chosen, fallbacks = chosen[: len(expected)], self.scorer.fallbacks
        for batch in [slice(None), *(slice(at, at + 1) for at in range(ALONE))]:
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
        answers, work = [], 0
        for case in cases:
            try:
                answers.append(executable(self.cases.inputs[case]))
            except ProgramError:
                answers.append(None)
            work += 1 + guards.limits.max_loops - guards.loops_left
            if work >= WORK and len(answers) >= MIN_CASES:
                break
        return answers


def check_grammar(name, seed, pairs, generations, seen):
    """Compare at least that many pairs, spread over a run, of programs that are not in `seen`."""
    given = CONSTRUCTS[name].settings(MAX_CASES) if name in CONSTRUCTS else {"problem": name}
    settings = Settings.of(
        {**given, "seed": seed, "population": POPULATION, "threads": 1, "keep_going": True}
    )
    problem = problem_for(settings)
    evolution, comparer = Run(problem, settings).evolution, Comparer(problem, seed)
    steps = 0
    while comparer.counts["pairs"] < pairs:
        evolution.step()
        steps += 1
        texts = evolution.representation.texts(evolution.state.population)
        for individual in comparer.rng.permutation(len(texts)).tolist():
            if comparer.counts["pairs"] >= min(pairs, pairs * steps / generations):
                break
            if texts[individual] not in seen:
                seen.add(texts[individual])
                comparer.check(texts, individual)
    return comparer.counts


def check_pairs(pairs, seed, generations, grammars=GRAMMARS):
    """Yield each grammar's name and counts. No program is taken twice, so no pair is."""
    seen = set()
    for name in grammars:
        yield name, check_grammar(name, seed, -(-pairs // len(grammars)), generations, seen)
