"""Differential tests on evolved programs, from the built-in grammars and the paper's."""

import numpy as np

from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.sandbox import Sandbox
from g3p.settings.schema import Settings
from tests.problems.paper import PAPER_PROBLEMS
from tests.sandbox.native.differential import DifferentialTester
from tests.shared import SHARED

SOURCES = [
    (name, files) for files in ("own", "paper")[: 1 + SHARED.is_dir()] for name in PAPER_PROBLEMS
]
POPULATION = 200


def files_of(name, files):
    if files == "own":
        return {}
    paper = SHARED / "paper"
    return {
        "grammar": paper / "grammars" / f"{name}.bnf",
        "train": paper / "data" / f"{name}-train.csv",
        "test": paper / "data" / f"{name}-test.csv",
    }


def check_evolved(name, files, seed, programs, cases, generations, **checks):
    """Test that many distinct programs, spread over a run, each on some training cases."""
    given = {"problem": name, "seed": seed, "population": POPULATION, "threads": 1}
    settings = Settings.of({**given, "keep_going": True, **files_of(name, files)})
    problem = problem_for(settings)
    evolution, train = Run(problem, settings).evolution, problem.train
    sandbox = Sandbox(constants=problem.constants).fitted_to(train)
    tester = DifferentialTester(len(train.input_types), len(train.output_types), sandbox, **checks)
    rng, seen = np.random.default_rng(seed), set()
    while len(seen) < programs:
        evolution.step()
        texts = evolution.representation.texts(evolution.state.population)
        due = min(programs, programs * evolution.state.tally.generations // generations)
        for individual in rng.permutation(POPULATION):
            if len(seen) < due and texts[individual] not in seen:
                seen.add(texts[individual])
                chosen = rng.choice(len(train), cases, replace=False)
                tester.check(texts[individual], [train.inputs[case] for case in chosen])
    return tester.counts
