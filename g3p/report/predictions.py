"""What a run's program gives on its cases, beside what is expected. It runs in the sandbox."""

import math
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from g3p.fitting.targets import CASES_PER_LABEL, MAX_CODES, MAX_LABELS
from g3p.problems import Problem
from g3p.problems.cases import Cases
from g3p.report.case_usage import Floats
from g3p.runner.evaluate import execute
from g3p.runner.saved_program import read_program
from g3p.runner.storage.record import RunRecord
from g3p.study.analysis.errors import LABEL_OBJECTIVES
from g3p.study.analysis.table import Record

MAX_POINTS = 1000  # In a panel.
_MAX_MAGNITUDE = 1e150


class Points(NamedTuple):
    """The expected and predicted numbers of some or all of `cases` cases."""

    expected: Floats
    predicted: Floats  # NaN where the program gives no finite number.
    cases: int


class Confusion(NamedTuple):
    """`counts[expected][predicted]`, whose columns may go on past the labels."""

    labels: list[str]
    columns: list[str]
    counts: list[list[int]]


def output_kind(record: RunRecord, problem: Problem, run: Record) -> str | None:
    """Return "labels" or "numbers" if the cases have one output of that kind."""
    cases = problem.train
    if cases.output_types not in (("int",), ("float",), ("bool",), ("str",)):
        return None
    kind, count = cases.output_types[0], len(_labels(problem))
    if run.get("fit") == "classification" or record.settings.errors in LABEL_OBJECTIVES:
        return "labels" if count <= MAX_LABELS else None
    limit = min(MAX_LABELS if kind == "str" else MAX_CODES, len(cases) // CASES_PER_LABEL)
    if kind == "bool" or (kind != "float" and 1 < count <= limit and not run.get("fit")):
        return "labels"
    return None if kind == "str" else "numbers"


def points(record: RunRecord, problem: Problem, run: Record) -> dict[str, Points]:
    """Return the points of the training and of the test cases, evenly thinned."""
    found = {}
    for title, cases in _parts(problem).items():
        some = cases.subset(
            np.linspace(0, len(cases) - 1, min(len(cases), MAX_POINTS), dtype=int).tolist()
        )
        expected = [_number(row[0]) for row in some.outputs]
        predicted = [*map(_number, _outputs(record, problem, run, some))]
        found[title] = Points(np.array(expected), np.array(predicted), len(cases))
    return found


def confusions(record: RunRecord, problem: Problem, run: Record) -> dict[str, Confusion]:
    """Return the confusion tables of all the training and all the test cases."""
    labels, found = _labels(problem), {}

    def column(output: Any) -> int:
        return labels.index(output) if output in labels else len(labels) + (output is None)

    names = [str(label) if label == str(label).strip() != "" else repr(label) for label in labels]
    for title, cases in _parts(problem).items():
        rows = (labels.index(row[0]) for row in cases.outputs)
        pairs = Counter(zip(rows, map(column, _outputs(record, problem, run, cases)), strict=True))
        shown = sorted({*range(len(labels)), *(at for _, at in pairs)})
        found[title] = Confusion(
            names,
            [[*names, "(other)", "(no output)"][at] for at in shown],
            [[pairs[row, at] for at in shown] for row in range(len(labels))],
        )
    return found


def _parts(problem: Problem) -> dict[str, Cases]:
    parts = {"Training cases": problem.train, "Test cases": problem.test}
    return {title: cases for title, cases in parts.items() if cases}


def _labels(problem: Problem) -> list[Any]:
    outputs: set[Any] = {row[0] for cases in _parts(problem).values() for row in cases.outputs}
    return sorted(outputs)


def _outputs(record: RunRecord, problem: Problem, run: Record, cases: Cases) -> Sequence[Any]:
    """Return the output on each case, or None where the program fails."""
    program = replace(read_program(str(record.path), {}), text=run["program"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Their advice is for `g3p eval`.
        answers = execute(program, cases, problem.constants).answers
    return [answer[0] if answer else None for answer in answers]


def _number(value: Any) -> float:
    is_drawn = isinstance(value, int | float) and abs(value) < _MAX_MAGNITUDE
    return float(value) if is_drawn else math.nan
