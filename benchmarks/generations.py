"""A whole generation on one core, against CPython's `compile` and calls of the same programs."""

import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import numpy as np

from benchmarks.baseline import Baseline
from benchmarks.support import FIRST_GENERATIONS, SEED, Bench, print_heading, print_row
from g3p.problems import Cases
from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.runner.storage.history import History
from g3p.settings.schema import Settings

# For each sampler: the early generations, which the headline is about, and some later ones.
WINDOWS = {
    "informed": (range(FIRST_GENERATIONS), range(550, 600)),
    "all": (range(FIRST_GENERATIONS), range(FIRST_GENERATIONS, 200)),
}
PHASES = ("vary", "evaluate", "check", "select", "other")
SUITE_GENERATIONS = range(100)  # Long enough for a few attempts.
TABLE_ROWS = 1000
FORMULAS = """
<e> ::= (<e> <op> <e>) | div(<e>, <e>) | math.sin(<e>) | <v> | <v> | <v> | <digit>.<digit>
<op> ::= + | - | *
<v> ::= in0 | in1 | in2 | in3 | in4
<digit> ::= 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
"""
BASELINE_GENERATIONS = 10  # Every tenth generation...
BASELINE_INDIVIDUALS = 50  # ...every fiftieth program is timed in CPython.


@dataclass(frozen=True)
class Timing:
    """The mean tree size, and the microseconds an individual in each phase and in CPython."""

    size: float
    phases: dict[str, float]
    baseline: float

    @property
    def total(self) -> float:
        return sum(self.phases.values())


class Stopwatch:
    """Times a run's phases, by wrapping the methods that do them."""

    def __init__(self, run: Run) -> None:
        self.nanoseconds: Counter[str] = Counter()
        trees: Any = run.evolution.representation
        for owner, method, phase in (
            (trees, "create", "vary"),
            (trees, "create_shape", "vary"),
            (trees, "breed", "vary"),
            (trees.texts.__self__, "texts", "vary"),  # It calls this itself, inside its wrapper.
            (trees.scorer, "errors", "evaluate"),
            (trees.scorer, "count_passes", "check"),
            (run.evolution.selector, "select", "select"),
        ):
            vars(owner)[method] = self.timed(getattr(owner, method), phase)

    def timed(self, function: Callable[..., Any], phase: str) -> Callable[..., Any]:
        def call(*args: Any) -> Any:
            start = time.perf_counter_ns()
            result = function(*args)
            self.nanoseconds[phase] += time.perf_counter_ns() - start
            return result

        return call


def measure(run: Run, windows: tuple[range, ...], folder: Path) -> Iterator[Timing]:
    """Advance the run, and yield a timing for each window of generations."""
    evolution, watch, baseline = run.evolution, Stopwatch(run), Baseline(run.problem)
    history = History(folder)

    def generation() -> Any:
        done = evolution.step()
        assert done is not None
        history.add(*done)
        return done

    for window in windows:
        while evolution.state.tally.generations < window.start:
            generation()
        watch.nanoseconds.clear()
        sizes, baselines = [], []
        for number in window:
            statistics, cases = watch.timed(generation, "total")()
            sizes.append(statistics.mean_size)
            if number % BASELINE_GENERATIONS == BASELINE_GENERATIONS // 2:
                trees: Any = evolution.representation
                texts = trees.texts(evolution.state.population)
                for individual in range(evolution.elites, evolution.size, BASELINE_INDIVIDUALS):
                    baselines.append(baseline.seconds(texts[individual], cases.tolist()) * 1e6)
        watch.timed(history.flush, "total")()
        spent = watch.nanoseconds
        spent["other"] = spent.pop("total") - sum(spent.values())
        phases = {phase: spent[phase] / 1e3 / len(window) / evolution.size for phase in PHASES}
        yield Timing(fmean(sizes), phases, fmean(baselines))


def timings(run: Run, *windows: range) -> list[Timing]:
    with tempfile.TemporaryDirectory() as folder:
        return list(measure(run, windows, Path(folder)))


def print_timings(title: str, found: Iterable[tuple[str, Timing]]) -> None:
    columns = ["Problem", "Size", *map(str.title, PHASES), "g3p", "CPython", "Ratio"]
    print_heading(f"{title}, in µs an individual:", *columns)
    rows = []
    for name, timing in found:
        rows.append([timing.total, timing.baseline, timing.baseline / timing.total])
        print_row([name, timing.size, *timing.phases.values(), *rows[-1]])
    if len(rows) > 1:
        means = map(geometric_mean, zip(*rows, strict=True))
        print_row(["Geometric mean", *[""] * (len(PHASES) + 1), *means])


def suites(bench: Bench) -> None:
    found = (
        (name, timings(bench.run(name), SUITE_GENERATIONS)[0]) for name in bench.suite_problems
    )
    print_timings("The suites, with their generated grammars", found)


def regression(bench: Bench) -> None:
    columns = np.random.default_rng(SEED).uniform(1, 5, (5, TABLE_ROWS))
    train = Cases(columns.T, columns[0] * columns[1] + np.sin(columns[2]) / columns[3])
    given = {"train": train, "grammar": f"<start> ::= res0 = <e>{FORMULAS}", "errors": "distance"}
    settings = Settings.of(
        given | {"sampler": "all", "seed": SEED, "threads": 1, "keep_going": True}
    )
    timing = timings(Run(problem_for(settings), settings), range(30))[0]
    print_timings(f"Formulas on all {TABLE_ROWS:,} rows of a table", [("regression", timing)])


def main(bench: Bench) -> None:
    early = {}
    plan = {"informed": WINDOWS["informed"][:1]} if bench.quick else WINDOWS
    for sampler, windows in plan.items():
        found = {
            name: timings(bench.run(name, sampler=sampler), *windows) for name in bench.problems
        }
        for index, window in enumerate(windows):
            title = f"`{sampler}`, generations {window[0]} to {window[-1]}"
            print_timings(title, [(name, each[index]) for name, each in found.items()])
        early[sampler] = {name: (each[0].total, each[0].baseline) for name, each in found.items()}
    if bench.chart:
        from benchmarks.chart import draw

        draw(early, bench.chart)
