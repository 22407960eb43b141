"""Choosing the few problems, programs, crashes and cases that a page shows, to keep it small."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import mean
from typing import NamedTuple

import numpy as np

from g3p._core.escaping import shortened
from g3p.problems.cases import Cases
from g3p.report.histories import CellHistory
from g3p.study.analysis.errors import Measure
from g3p.study.analysis.formatting import score_text
from g3p.study.analysis.table import CellResults, Record, SuccessTable

MAX_DRAWN_PROBLEMS = 4  # In a large study: one row of panels.
MAX_PROGRAMS = 5  # For each problem and system.
MAX_CRASHES = 20
MAX_SEEDS = 8
MAX_CASES = 3  # For each configuration.
_MAX_TEXT_LENGTH = 6000
_MAX_VALUES_LENGTH = 44


class Program(NamedTuple):
    text: str
    verdict: str
    size: int
    run: Record  # The first to find it.
    runs: int  # How many found it.


class CrashGroup(NamedTuple):
    problem: str
    configuration: str
    error: str
    seeds: list[int]


class SampledCase(NamedTuple):
    number: int
    share: float
    is_edge: bool
    text: str


def drawn_problems(table: SuccessTable) -> SuccessTable:
    """Return the table of the problems that get figures: all of a small study.

    In a large one they are those whose rates have the widest range, and then those nearest to 50%.
    """
    if not table.is_large:
        return table
    rates = {
        problem: own
        for problem, row in table.rows.items()
        if (own := [Fraction(*cell.successes) for cell in row if cell.done])
    }

    def priority(problem: str) -> tuple[Fraction, Fraction]:
        own = rates[problem]
        return min(own) - max(own), abs(mean(own) - Fraction(1, 2))

    chosen = sorted(rates, key=priority)[:MAX_DRAWN_PROBLEMS]
    return replace(table, rows={name: row for name, row in table.rows.items() if name in chosen})


def programs(
    row: Sequence[CellResults], measure: Measure | None, limit: int = MAX_PROGRAMS
) -> list[Program]:
    """Return the programs to list for a problem: by system, as their size units differ.

    `measure` is the problem's, if it is judged by errors.
    """
    by_system: dict[str | None, list[Record]] = defaultdict(list)
    for cell in row:
        by_system[cell.system] += cell.done
    found = [
        program for runs in by_system.values() for program in _best_programs(runs, measure, limit)
    ]
    return [program for program in found if program.run["solved"]] or found


def _best_programs(runs: Sequence[Record], measure: Measure | None, limit: int) -> list[Program]:
    """Return the smallest distinct solutions, successes first, or else the best in training."""

    def training_error(run: Record) -> tuple[float, int]:
        error = measure._replace(part="train").of(run) if measure else -run["train_passed"]
        return error, run["size"]

    solved = [run for run in runs if run["solved"]]
    solved.sort(key=lambda run: (not run["success_simplified"], run["size_simplified"]))
    first_runs: dict[str, Record] = {}
    for run in solved or sorted(runs, key=training_error)[:1]:
        first_runs.setdefault(run["program"], run)
    counts = Counter(run["program"] for run in runs)
    return [
        Program(
            truncate(text),
            verdict(run, measure),
            run["size_simplified"] or run["size"],
            run,
            counts[text],
        )
        for text, run in list(first_runs.items())[:limit]
    ]


def verdict(run: Record, measure: Measure | None = None) -> str:
    """Return a sentence on which cases the run's program passes, or else on its error."""
    if measure and not run["solved"]:
        return f"Its {measure.title}: {score_text(measure.of(run))}"
    if not run["solved"]:
        return f"Passes {run['train_passed']:,} of {run['train_cases']:,} training cases"
    if run["success_simplified"] is None:
        return "Passes every training case; untested"
    if run["success_simplified"]:
        return "Passes every training and test case"
    return "Passes every training case, but not every test case"


def truncate(text: str) -> str:
    if len(text) <= _MAX_TEXT_LENGTH:
        return text
    return (
        f"{text[:_MAX_TEXT_LENGTH]}\n… {len(text) - _MAX_TEXT_LENGTH:,} more characters in runs.csv"
    )


def crashes(cells: Iterable[CellResults]) -> list[CrashGroup]:
    """Group the crashed runs by cell and message, the largest group first."""
    groups = defaultdict(list)
    for cell in cells:
        for run in cell.crashed:
            groups[cell.problem, cell.configuration, truncate(str(run["error"]))].append(
                run["seed"]
            )
    return sorted(
        (CrashGroup(*key, seeds) for key, seeds in groups.items()), key=lambda c: -len(c.seeds)
    )


def most_sampled(history: CellHistory, count: int = MAX_CASES) -> list[SampledCase]:
    """Return the cases sampled most, or [] if all tie or the runs had different cases."""
    shares = history.usage.shares
    if history.problem is None or np.allclose(shares, shares[0]):
        return []
    cases = history.problem.train
    return [
        SampledCase(number, shares[number], number < history.edge_cases, _case_text(cases, number))
        for number in np.argsort(-shares, kind="stable")[:count].tolist()
    ]


def edge_share(history: CellHistory) -> float:
    """Return the edge cases' share of all that was sampled."""
    shares = history.usage.shares
    return float(shares[: history.edge_cases].sum() / shares.sum())


def _case_text(cases: Cases, number: int) -> str:
    sides = cases.inputs[number], cases.outputs[number]
    return " → ".join(shortened(", ".join(map(repr, side)), _MAX_VALUES_LENGTH) for side in sides)
