"""What the benchmarks share."""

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
    problems: Sequence[str]
    paper: Path | None
    rivals: str | None
    chart: Path | None
    quick: bool

    def settings(self, problem: str, **changes: Any) -> Settings:
        """The defaults, on one thread, going on after a solution."""
        given: dict[str, Any] = {"problem": problem, "seed": SEED, "threads": 1, "keep_going": True}
        if self.paper:
            given["grammar"] = self.paper / "grammars" / f"{problem}.bnf"
            given["train"] = self.paper / "data" / f"{problem}-train.csv"
        return Settings.of(given | changes)

    def run(self, problem: str, **changes: Any) -> Run:
        settings = self.settings(problem, **changes)
        return Run(problem_for(settings), settings)


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(columns)
    row(["---"] + ["---:"] * (len(columns) - 1))


def row(cells: Iterable[object]) -> None:
    """A line of a Markdown table, with three significant digits or so."""
    texts = (
        f"{cell:,.{0 if cell >= 30 else 1 if cell >= 3 else 2}f}" if type(cell) is float else cell
        for cell in cells
    )
    print("|", " | ".join(map(str, texts)), "|", flush=True)


def isolated(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call it in a new process, whose memory tells of nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()
