"""Other packages from PyPI. They run in their own environment, in turns with g3p."""

import json
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

import g3p
from benchmarks.generations import measure
from benchmarks.support import SEED, Bench, heading, row, seconds

ALOGOS_GENERATION = 80
MATRIX_GENERATION = 30
REPEATS = 5


def ask(python: str, script: str, question: object) -> Any:
    command = [python, str(Path(__file__).with_name("rivals") / script)]
    answer = subprocess.run(
        command, input=json.dumps(question), text=True, stdout=subprocess.PIPE, check=True
    )
    return json.loads(answer.stdout)


def alogos(bench: Bench) -> None:
    if bench.rivals is None:
        print("\nalogos is skipped: it needs --rivals, which `make benchmark` gives.")
        return
    title = f"Against alogos, on the trees of generation {ALOGOS_GENERATION}, in µs an individual:"
    heading(title, "Problem", "Size", "Its size", "g3p", "alogos", "CPython", "Ratio")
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
        question = {
            "rules": rules,
            "trees": [forest.tree(n) for n in range(0, len(forest), 5)],
            "seed": SEED,
        }
        size, theirs = ask(bench.rivals, "time_alogos.py", question)
        theirs *= min(1, ours.size / size)  # Its mutation makes the trees larger.
        ratios.append((theirs + ours.baseline) / ours.total)
        row([name, ours.size, size, ours.total, theirs, ours.baseline, ratios[-1]])
    row(["Geometric mean", *[""] * 5, geometric_mean(ratios)])


def lexicase(bench: Bench) -> None:
    if bench.rivals is None:
        print("\nlexicase is skipped: it needs --rivals, which `make benchmark` gives.")
        return
    columns = [
        f"{who}, {cases} cases" for cases in (10, 200) for who in ("g3p", "package", "Ratio")
    ]
    heading("1,000 parents against the `lexicase` package, in ms:", "Problem", *columns)
    ratios = []
    for name in bench.problems:
        evolution: Any = bench.run(name).evolution
        for _ in range(MATRIX_GENERATION):
            _, sample = evolution.step()
        everyone, cells = np.arange(evolution.size), []
        for cases in (sample, np.arange(len(evolution.state.case_order))):
            errors = evolution.representation.evaluate(evolution.state.population, everyone, cases)
            ours, theirs = _selection_times(bench.rivals, errors)
            cells += [ours, theirs, theirs / ours]
        ratios.append(cells[2::3])
        row([name, *cells])
    few, many = map(geometric_mean, zip(*ratios, strict=True))
    row(["Geometric mean", "", "", few, "", "", many])


def _selection_times(python: str, errors: np.ndarray) -> tuple[float, float]:
    selector, rng = g3p.make_selector("lexicase"), np.random.default_rng(SEED)
    ours = min(seconds(lambda: selector.select(errors, len(errors), rng)) for _ in range(REPEATS))
    question = {"errors": errors.tolist(), "repeats": REPEATS, "seed": SEED}
    return 1e3 * ours, 1e3 * ask(python, "time_lexicase.py", question)
