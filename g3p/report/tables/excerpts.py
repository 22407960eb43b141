"""The few programs, crashes and cases that a page lists, however many there are."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from g3p._core.escaping import shortened
from g3p.problems.cases import Cases
from g3p.report.histories import History
from g3p.study.analysis.table import Cell, Record

PROGRAMS = 5  # For each problem and system.
CRASHES = 20
SEEDS = 8
CASES = 3  # For each configuration.
_LONGEST_TEXT = 6000
_LONGEST_VALUES = 44


class Program(NamedTuple):
    text: str
    verdict: str
    size: int
    run: Record  # The first to find it.
    runs: int


class Crash(NamedTuple):
    problem: str
    configuration: str
    error: str
    seeds: list[int]


class Favorite(NamedTuple):
    number: int
    share: float
    is_edge: bool
    text: str


def programs(row: Sequence[Cell]) -> list[Program]:
    """Each system has its own, since their sizes are in different units."""
    by_system: dict[str | None, list[Record]] = defaultdict(list)
    for cell in row:
        by_system[cell.system] += cell.done
    found = [program for runs in by_system.values() for program in _programs(runs)]
    return [program for program in found if program.run["solved"]] or found


def _programs(runs: Sequence[Record]) -> list[Program]:
    """The smallest distinct solutions, those that generalize first; else the best program."""
    solved = [run for run in runs if run["solved"]]
    solved.sort(key=lambda run: (not run["success_simplified"], run["size_simplified"]))
    firsts: dict[str, Record] = {}
    for run in solved or sorted(runs, key=lambda run: (-run["train_passed"], run["size"]))[:1]:
        firsts.setdefault(run["program"], run)
    counts = Counter(run["program"] for run in runs)
    return [
        Program(cut(text), verdict(run), run["size_simplified"] or run["size"], run, counts[text])
        for text, run in list(firsts.items())[:PROGRAMS]
    ]


def verdict(run: Record) -> str:
    if not run["solved"]:
        return f"Passes {run['train_passed']:,} of {run['train_cases']:,} training cases"
    if run["success_simplified"] is None:
        return "Passes every training case; untested"
    if run["success_simplified"]:
        return "Passes every training and test case"
    return "Passes every training case, but not every test case"


def cut(text: str) -> str:
    if len(text) <= _LONGEST_TEXT:
        return text
    return f"{text[:_LONGEST_TEXT]}\n… {len(text) - _LONGEST_TEXT:,} more characters in runs.csv"


def crashes(cells: Iterable[Cell]) -> list[Crash]:
    """Runs that crashed alike go together, the largest group first."""
    groups = defaultdict(list)
    for cell in cells:
        for run in cell.crashed:
            groups[cell.problem, cell.configuration, cut(str(run["error"]))].append(run["seed"])
    return sorted(
        (Crash(*key, seeds) for key, seeds in groups.items()), key=lambda c: -len(c.seeds)
    )


def favorites(history: History, count: int = CASES) -> list[Favorite]:
    """The cases sampled most. None if all were sampled alike, or if runs had different cases."""
    shares = history.usage.shares
    if history.problem is None or np.allclose(shares, shares[0]):
        return []
    cases = history.problem.train
    return [
        Favorite(number, shares[number], number < history.edge_cases, _case_text(cases, number))
        for number in np.argsort(-shares, kind="stable")[:count].tolist()
    ]


def edge_share(history: History) -> float:
    """The edge cases' share of all that was sampled."""
    shares = history.usage.shares
    return float(shares[: history.edge_cases].sum() / shares.sum())


def _case_text(cases: Cases, number: int) -> str:
    sides = cases.inputs[number], cases.outputs[number]
    return " → ".join(shortened(", ".join(map(repr, side)), _LONGEST_VALUES) for side in sides)
