"""A seed and the settings fix a run, in every version. No change may alter these digests."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.settings.schema import Settings
from tests.engines import needs_native
from tests.problems.paper import PAPER_PROBLEMS
from tests.shared import SHARED, needs_shared

RECORDED = Path(__file__).with_name("recorded_runs.json")
CONFIGURATIONS = {
    "informed": {"generations": 40},
    "all": {"generations": 10, "sampler": "all", "errors": "distance", "selector": "tournament"},
}


def best_finalist(run):
    """The size and the error of the last population's best on all cases."""
    trees, state = run.evolution.representation, run.evolution.state
    errors = trees.evaluate(state.population, state.ranking, np.arange(len(run.problem.train)))
    sizes = trees.sizes(state.population)[state.ranking]
    return min(zip(errors.sum(axis=1).tolist(), sizes.tolist(), strict=True))[::-1]


def digest(folder, problem, configuration, files, **more):
    """Of every generation's statistics and sample, and of the last population's best."""
    if files == "paper":
        more["grammar"] = SHARED / "paper/grammars" / f"{problem}.bnf"
        more["train"] = SHARED / "paper/data" / f"{problem}-train.csv"
    settings = {"seed": 7, "population": 200, "keep_going": True, **CONFIGURATIONS[configuration]}
    settings = Settings.of({"problem": problem, **settings, **more})
    run = Run(problem_for(settings), settings)
    run.save_as(folder)
    result = run.finish()
    size, error = (result.size, result.train_error) if result.solved else best_finalist(run)
    assert result.train_error <= error
    history = [(folder / name).read_text() for name in ("statistics.csv", "samples.txt")]
    facts = [*history, size, error, result.native_share]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


@needs_native
@pytest.mark.parametrize("files", ["own", pytest.param("paper", marks=needs_shared)])
@pytest.mark.parametrize("configuration", CONFIGURATIONS)
@pytest.mark.parametrize("problem", PAPER_PROBLEMS)
def test_a_recorded_run_is_reproduced(tmp_path, problem, configuration, files):
    recorded = json.loads(RECORDED.read_text())[f"{problem} {configuration} {files}"]
    assert digest(tmp_path, problem, configuration, files) == recorded
