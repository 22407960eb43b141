import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import g3p
from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.settings.schema import Settings
from tests.toy_problems import EXAMPLES, flags, impossible, interrupt, outcome

# Each is deeper than the trees that are grown, so none of those is the same by chance.
SEEDS = ("res0 = 2 * (2 * (2 * (2 * (in0))))", "res0 = 1 * (1 * (1 * (1 * (in0))))")


def seeded(folder, programs=SEEDS, **settings):
    chosen = impossible(folder, **settings)
    paths = [folder / f"seed{number}.txt" for number in range(len(programs))]
    for path, program in zip(paths, programs, strict=True):
        path.write_text(program + "\n")
    return {**chosen, "start_from": paths}


@pytest.mark.parametrize(("population", "copies"), [(100, 5), (10, 1), (2, 1)])
def test_seeds_share_a_tenth_of_the_first_generation(tmp_path, population, copies):
    settings = Settings.of(seeded(tmp_path, [*SEEDS, SEEDS[0]], population=population))
    trees = Run(problem_for(settings), settings).evolution.representation
    first = trees.create(population, np.random.default_rng(0))
    counts = Counter(trees.text(trees.take(first, one)) for one in range(len(first)))
    assert ([counts[seed] for seed in SEEDS], len(first)) == ([copies] * 2, population)


@pytest.mark.parametrize(
    "files",
    [
        {"problem": "fizz-buzz"},
        {"train": EXAMPLES / "tutorial/parcels.csv"},
        {
            "train": EXAMPLES / "regression/energy.csv",
            "grammar": EXAMPLES / "regression/formula.bnf",
        },
        {
            "train": EXAMPLES / "regex/tickets.csv",
            "grammar": EXAMPLES / "regex/pattern.bnf",
            "evaluator": EXAMPLES / "regex/matching.py",
        },
    ],
    ids=["blocks", "written", "expression", "evaluator"],
)
def test_one_run_seeds_another(tmp_path, files):
    first = g3p.run(**files, population=30, generations=2, seed=1, out=tmp_path / "run")
    second = g3p.run(**files, population=1, generations=1, start_from=tmp_path / "run/program.txt")
    assert (second.program, second.train_error) == (first.program, first.train_error)


def test_a_run_restarts_from_the_folders_copies_of_its_seeds(tmp_path):
    settings = seeded(tmp_path / "task", generations=3)
    g3p.run(**settings, out=tmp_path / "calm")
    interrupt(lambda: g3p.run(**settings, out=tmp_path / "run"), generation=1)
    shutil.rmtree(tmp_path / "task")
    (tmp_path / "run/checkpoint.npz").unlink()
    g3p.resume(tmp_path / "run")
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


@pytest.mark.parametrize(
    ("programs", "settings", "message"),
    [
        (["res0 = in0 - 1"], {}, "seed0.txt:1:12: the program leaves the grammar here"),
        (["def solve(in0):\n    return 1"], {}, "start from the program.txt beside it"),
        (
            SEEDS,
            {"max_depth": 6},
            "seed0.txt: this program's tree has depth 7, but --max-depth is 6",
        ),
        (SEEDS, {"max_size": 9}, "seed0.txt: this program's tree has size 10, but --max-size is 9"),
        (SEEDS, {"population": 1}, "2 programs to start from do not fit a population of 1"),
    ],
)
def test_a_seed_that_does_not_fit_stops_the_run(command, tmp_path, programs, settings, message):
    chosen = seeded(tmp_path, programs, **settings)
    seeds = [f"--start-from={path}" for path in chosen.pop("start_from")]
    assert message in command("run", *flags(chosen), *seeds, status=2).err
    assert not Path("runs").exists()
