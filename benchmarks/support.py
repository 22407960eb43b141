"""The benchmarks' options, timer and Markdown tables."""

import multiprocessing
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.settings.schema import Settings

Result = TypeVar("Result")
SEED = 1
FIRST_GENERATIONS = 150


@dataclass(frozen=True)
class Bench:
    """The command line's options, and the runs that they describe."""

    problems: Sequence[str]  # Of the paper's eight.
    suite_problems: Sequence[str]
    paper: Path | None
    rivals: str | None
    against: str | None
    chart: Path | None
    quick: bool

    def given(self, problem: str, **changes: Any) -> dict[str, Any]:
        """Return the default settings with those changes, for one thread and no early stop."""
        given: dict[str, Any] = {"problem": problem, "seed": SEED, "threads": 1, "keep_going": True}
        if self.paper and problem in self.problems:
            given["grammar"] = self.paper / "grammars" / f"{problem}.bnf"
            given["train"] = self.paper / "data" / f"{problem}-train.csv"
        return given | changes

    def settings(self, problem: str, **changes: Any) -> Settings:
        return Settings.of(self.given(problem, **changes))

    def run(self, problem: str, **changes: Any) -> Run:
        settings = self.settings(problem, **changes)
        return Run(problem_for(settings), settings)


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def print_heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(columns)
    print_row(["---"] + ["---:"] * (len(columns) - 1))


def print_row(cells: Iterable[object]) -> None:
    """Print a row of a Markdown table, with about three significant digits."""
    texts = (
        f"{cell:,.{0 if cell >= 30 else 1 if cell >= 3 else 2}f}" if type(cell) is float else cell
        for cell in cells
    )
    print("|", " | ".join(map(str, texts)), "|", flush=True)


def in_new_process(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call the function in a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()
