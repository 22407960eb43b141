"""Tidy CSV: a row for each observation, a column for each variable, and nothing rounded."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from g3p._core.escaping import csv_text
from g3p.report.case_usage import Floats
from g3p.report.histories import CellHistory
from g3p.report.trends import MEASURES
from g3p.study.analysis.statistics import wilson_interval
from g3p.study.analysis.suites import THRESHOLDS, Suite
from g3p.study.analysis.table import CellResults, Record, SuccessTable
from g3p.study.analysis.versions import mixed_versions

Histories = Mapping[tuple[str, str], CellHistory]  # By problem and configuration.

_KEYS = ("problem", "configuration")
_SUMMARY_COLUMNS = (
    *("measure", "runs", "crashed", "successes", "rate", "rate_low", "rate_high"),
    *("baseline", "p", "p_holm", "stars", "solved", "generalization", "simplified"),
)


def runs_csv(records: Sequence[Record]) -> str:
    """Return a row for each run, with the programs in the last columns."""
    keys = dict.fromkeys([*_KEYS, "seed", "status", *(key for run in records for key in run)])
    header = sorted(keys, key=lambda key: (key == "program", key == "as_found"))
    return csv_text(header, ([_csv_value(run.get(key)) for key in header] for run in records))


def _csv_value(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value)
    return value if isinstance(value, int | float | None) else str(value)


def records_csv(records: Sequence[Record]) -> str:
    """Return a row for each of one or more records, which all have the same keys."""
    return csv_text([*records[0]], ([*record.values()] for record in records))


def summary_csv(table: SuccessTable) -> str:
    """Return a row for each cell, with its counts, interval and test.

    Cells are tested against each other, so mixed versions anywhere in the study mark every row.
    """
    mixed = mixed_versions(run for cell in table.cells for run in cell.done)
    rows = ([*_summary_row(cell), mixed] for cell in table.cells)
    return csv_text([*_KEYS, *_SUMMARY_COLUMNS, "mixed_versions"], rows)


def _summary_row(cell: CellResults) -> list[object]:
    successes, generalization = cell.successes, cell.generalization
    return [
        *(cell.problem, cell.configuration, cell.measure),
        *(successes.runs, len(cell.crashed), successes.hits),
        *((successes.rate, *wilson_interval(successes)) if successes.runs else (None, None, None)),
        *(cell.baseline, cell.p_value, cell.p_holm, cell.stars),
        sum(run["solved"] for run in cell.done),
        generalization.rate if generalization else None,
        cell.simplified.hits if cell.simplified else None,
    ]


def suites_csv(suites: Sequence[Suite]) -> str:
    """Return a row for each suite and configuration, and another for its simplified programs."""

    def rows() -> Iterator[list[object]]:
        for suite, simplified in product(suites, (False, True)):
            ranks, p_value = ({}, None) if simplified else suite.ranking
            for label in suite.columns:
                problems, once, reliably, per_seed, runs = suite.summary(label, simplified)
                if problems:
                    yield [
                        *(suite.name, label, "simplified" if simplified else "found"),
                        *(problems, once, *reliably, per_seed, runs.runs, runs.hits, runs.rate),
                        *(ranks.get(label), p_value),
                    ]

    header = [
        *("suite", "configuration", "program", "problems", "solved_once"),
        *(f"solved_{least}" for least in THRESHOLDS),
        *("per_seed", "runs", "successes", "rate", "mean_rank", "p_friedman"),
    ]
    return csv_text(header, rows())


def pairs_csv(suites: Sequence[Suite]) -> str:
    """Return a row for each suite and ordered pair of configurations."""
    header = ["suite", "configuration", "other", "wins", "ties", "losses", "p", "p_holm", "stars"]
    return csv_text(
        header,
        ([own.name, *pair, *result] for own in suites for pair, result in own.comparisons.items()),
    )


def cases_csv(histories: Histories) -> str:
    """Return a row for each cell and training case, with the share of samples that held it."""
    rows = (
        [*key, case, case < history.edge_cases, share]
        for key, history in histories.items()
        for case, share in enumerate(history.usage.shares.tolist())
    )
    return csv_text([*_KEYS, "case", "edge", "share"], rows)


def curves_csv(curves: Mapping[str, Mapping[tuple[str, str], tuple[Floats, Floats]]]) -> str:
    """Return a row for each point of the curves, which are keyed by measure and then by cell."""

    def rows() -> Iterator[list[object]]:
        for measure in ("success_rate", *MEASURES):
            for key, (executions, values) in curves[measure].items():
                points = zip(executions.tolist(), values.tolist(), strict=True)
                yield from ([*key, measure, *point] for point in points)

    return csv_text([*_KEYS, "measure", "executions", "value"], rows())
