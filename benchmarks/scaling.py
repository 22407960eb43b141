"""Ten times the population, the cases or the tree size.

Evolution would change the programs along with the setting, so each measurement repeats one
generation from the same evolved trees: more of them, on more cases, or ten joined into one.
"""

import tempfile
import time
from dataclasses import replace
from statistics import geometric_mean
from typing import Any

import numpy as np

import g3p
from benchmarks.memory import peak_megabytes
from benchmarks.support import SEED, Bench, in_new_process, print_heading, print_row, seconds
from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.trees.forest import build_forest

GROWTH, TABLE_ROWS = 10, 10_000
AXES = ("population", "cases", "tree size")
WARM_UP, REPEATS = 20, 8  # Generations.


def main(bench: Bench) -> None:
    columns = [f"{axis}: {what}" for axis in AXES for what in ("time", "memory")]
    print_heading("Ten times as much, as a multiple of the cost:", "Problem", *columns)
    ratios = []
    for problem in bench.problems:
        evolution: Any = bench.run(problem).evolution
        for _ in range(WARM_UP):
            evolution.step()
        trees = [evolution.state.population.tree(number) for number in range(evolution.size)]
        base = {axis: in_new_process(_cost, bench, problem, trees, axis, 1) for axis in AXES}
        grown = {axis: in_new_process(_cost, bench, problem, trees, axis, GROWTH) for axis in AXES}
        ratios.append([grown[axis][n] / base[axis][n] for axis in AXES for n in (0, 1)])
        print_row([problem, *ratios[-1]])
    print_row(["Geometric mean", *map(geometric_mean, zip(*ratios, strict=True))])


def table(bench: Bench) -> None:
    """Time `g3p run --train F` from start to end, on a noisy table of 50 columns."""
    print_heading("A fit to a table of 50 columns:", "Rows", "Seconds", "Megabytes", "Test R²")
    costs = []
    for rows in (TABLE_ROWS, GROWTH * TABLE_ROWS):
        rng = np.random.default_rng(SEED)
        columns = rng.uniform(1, 5, (50, rows))
        columns[-1] = (
            columns[0] * columns[1] + np.sin(columns[2]) - columns[3] + rng.normal(size=rows)
        )
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(
                f"{folder}/table.csv",
                columns.T,
                "%.5f",
                ",",
                header=",".join(f"x{n}" for n in range(50)),
            )
            *cost, r2 = in_new_process(_table_cost, folder)
        costs.append(cost)
        print_row([f"{rows:,}", *cost, r2])
    print_row(["Ratio", *np.divide(costs[1], costs[0]).tolist(), ""])


def _table_cost(folder: str) -> tuple[float, float, float | None]:
    start, train = time.perf_counter(), f"{folder}/table.csv"
    result = g3p.run(train=train, holdout=0.1, seed=SEED, threads=1, out=f"{folder}/run")
    return time.perf_counter() - start, peak_megabytes(), (result.test_scores or {})["r2"]


def _cost(
    bench: Bench, name: str, trees: list[list[int]], axis: str, factor: int
) -> tuple[float, float]:
    """Return the seconds taken, and the megabytes that the run adds to the process."""
    before = peak_megabytes()
    size = len(trees) * (factor if axis == "population" else 1)
    parts = factor if axis == "tree size" else 1
    sampler = "all" if axis == "cases" else "informed"
    settings = bench.settings(
        name, population=size, sampler=sampler, max_depth=18, max_init_depth=11, budget=10**12
    )
    problem = problem_for(settings)
    cases = list(range(len(problem.train))) * (factor if axis == "cases" else 1)
    # A new start rule, whose one production is that many whole programs.
    plain: Any = Run(problem, settings).evolution.representation
    programs = "{::}".join([f"<{plain.grammar.rules[0].name}>"] * parts)
    problem = replace(
        problem,
        grammar=f"<whole> ::= {programs}\n{problem.grammar}",
        train=problem.train.subset(cases),
    )
    evolution: Any = Run(problem, settings).evolution
    joined = [
        [0, *(node + 1 for part in range(parts) for node in trees[(number + part) % len(trees)])]
        for number in range(size)
    ]
    forest = build_forest(evolution.representation.grammar, joined)
    del joined
    spent = 0.0
    for _ in range(REPEATS):
        evolution.state.population, evolution.state.ages = forest, np.zeros(size, np.int64)
        evolution.representation.texts(forest)  # In a run, parents come with their texts.
        evolution.state.ranking = np.arange(evolution.elites)
        evolution.state.parents = np.arange(evolution.elites, size)
        spent += seconds(evolution.step)
    return spent, peak_megabytes() - before
