"""g3p against alogos and `lexicase`, which run in their own environment, in turns with g3p."""

import json
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import g3p
from benchmarks.generations import measure
from benchmarks.support import SEED, Bench, print_heading, print_row, seconds

ALOGOS_GENERATION = 80
MATRIX_GENERATION = 30
REPEATS = 5


def run_rival(python: str, script: str, request: object) -> Any:
    """Run a script in rivals/ under that Python, with JSON for its input and its output."""
    command = [python, str(Path(__file__).with_name("rivals") / script)]
    response = subprocess.run(
        command, input=json.dumps(request), text=True, stdout=subprocess.PIPE, check=True
    )
    return json.loads(response.stdout)


def alogos(bench: Bench) -> None:
    if bench.rivals is None:
        print("\nalogos is skipped: it needs --rivals, which `make benchmark` gives.")
        return
    title = f"Against alogos, on the trees of generation {ALOGOS_GENERATION}, in µs an individual:"
    print_heading(title, "Problem", "Size", "Its size", "g3p", "alogos", "CPython", "Ratio")
    ratios = []
    for name in bench.problems:
        run = bench.run(name)
        with tempfile.TemporaryDirectory() as folder:
            (ours,) = measure(
                run, (range(ALOGOS_GENERATION - 10, ALOGOS_GENERATION),), Path(folder)
            )
        evolution: Any = run.evolution
        grammar, forest = evolution.representation.grammar, evolution.state.population
        rules = [[grammar.productions[p].parts for p in rule.productions] for rule in grammar.rules]
        request = {
            "rules": rules,
            "trees": [forest.tree(n) for n in range(0, len(forest), 5)],
            "seed": SEED,
        }
        size, theirs = run_rival(bench.rivals, "time_alogos.py", request)
        theirs *= min(1, ours.size / size)  # Its mutation makes the trees larger.
        ratios.append((theirs + ours.baseline) / ours.total)
        print_row([name, ours.size, size, ours.total, theirs, ours.baseline, ratios[-1]])
    print_row(["Geometric mean", *[""] * 5, geometric_mean(ratios)])


def lexicase(bench: Bench) -> None:
    if bench.rivals is None:
        print("\nlexicase is skipped: it needs --rivals, which `make benchmark` gives.")
        return
    columns = [
        f"{who}, {cases} cases" for cases in (10, 200) for who in ("g3p", "package", "Ratio")
    ]
    print_heading("1,000 parents against the `lexicase` package, in ms:", "Problem", *columns)
    ratios = []
    for name in bench.problems:
        evolution: Any = bench.run(name).evolution
        for _ in range(MATRIX_GENERATION):
            _, sample = evolution.step()
        individuals, cells = np.arange(evolution.size), []
        for cases in (sample, np.arange(len(evolution.state.case_order))):
            errors = evolution.representation.evaluate(
                evolution.state.population, individuals, cases
            )
            ours, theirs = _selection_times(bench.rivals, errors)
            cells += [ours, theirs, theirs / ours]
        ratios.append(cells[2::3])
        print_row([name, *cells])
    few, many = map(geometric_mean, zip(*ratios, strict=True))
    print_row(["Geometric mean", "", "", few, "", "", many])


def _selection_times(python: str, errors: np.ndarray) -> tuple[float, float]:
    selector, rng = g3p.make_selector("lexicase"), np.random.default_rng(SEED)
    ours = min(seconds(lambda: selector.select(errors, len(errors), rng)) for _ in range(REPEATS))
    request = {"errors": errors.tolist(), "repeats": REPEATS, "seed": SEED}
    return 1e3 * ours, 1e3 * run_rival(python, "time_lexicase.py", request)
