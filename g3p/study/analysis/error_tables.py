"""The tables of a study's errors, as entries that the terminal, the page and LaTeX all show."""

from collections.abc import Iterator

from g3p.study.analysis.errors import CellErrors, ErrorTable
from g3p.study.analysis.formatting import (
    Entry,
    p_statement,
    p_text,
    score_text,
    significance_mark,
)
from g3p.study.analysis.suite_tables import Group, Heading, SuiteTable, lettered
from g3p.study.analysis.suites import ALL_PROBLEMS

_COLUMNS = ("Runs", "Failed", "Median", "Q1", "Q3", "R²", "Size", "Effect", "p (Holm)")
_MEANINGS = {
    "rmse": "RMSE is the root of the mean squared error.",
    "error_rate": "The error rate is the share of cases that the program gets wrong.",
    "error": "The total error is the sum of the run's own errors on the cases.",
}


def error_tables(errors: ErrorTable) -> dict[str, SuiteTable]:
    """Return the tables that have something to show, by the name of their LaTeX file."""
    made = [_errors_table(errors), _ranks_table(errors)] if errors.rows else []
    return {each.name: each for each in made if not each.is_empty}


def _errors_table(errors: ErrorTable) -> SuiteTable:
    headings = lettered(errors.successes.configurations)
    baselines = set(errors.successes.baselines.of.values())
    entries = {
        problem: [_entries(cell, cell.results.configuration in baselines) for cell in row]
        for problem, row in errors.rows.items()
    }
    rows = [row for own in entries.values() for row in own]
    names = [name for name in _COLUMNS if any(row[name].value for row in rows)]
    groups = [
        Group(
            f"{problem}: {measure.title}",
            [
                (heading, [row[name] for name in names])
                for heading, row in zip(headings, entries[problem], strict=True)
            ],
        )
        for problem, measure in errors.measures.items()
    ]
    return SuiteTable(
        "errors",
        "The error of each run's final program, where lower is better: its median and quartiles.",
        [*map(Heading, names)],
        groups,
        tuple(_notes(errors, names)),
    )


def _entries(cell: CellErrors, is_baseline: bool) -> dict[str, Entry]:
    lower, median, upper = cell.quartiles or (None, None, None)
    entries = [
        Entry(f"{len(cell.values):,}", crashed=len(cell.results.crashed)),
        Entry(f"{cell.failed:,}" if cell.failed else ""),
        Entry(score_text(median), mark=significance_mark(cell.stars)),
        *(Entry(score_text(value)) for value in (lower, upper, cell.r2, cell.size)),
        Entry("" if cell.effect is None else f"{cell.effect:.2f}"),
        Entry("baseline" if is_baseline else p_text(cell.p_holm)),
    ]
    return dict(zip(_COLUMNS, entries, strict=True))


def _notes(errors: ErrorTable, columns: list[str]) -> Iterator[str]:
    measures = errors.measures.values()
    yield from dict.fromkeys(_MEANINGS[measure.score] for measure in measures)
    yield f"{'R² and Size are medians' if 'R²' in columns else 'Size is a median'} too."
    if any(measure.part == "train" for measure in measures):
        yield (
            "Training figures stand in where runs have no test cases, or were stored without "
            "their test errors. They flatter a program that overfits."
        )
    if "Failed" in columns:
        yield "Failed: the runs whose program gives no number on some case. They rank worst."
    if "Effect" in columns:
        yield (
            f"Baseline: {errors.successes.baselines.rule}. Effect is Vargha and Delaney's A: the "
            "chance that a run has a lower error than one of the baseline's. Two-sided "
            "Mann-Whitney U test, with Holm's correction within each problem. Stars mark lower "
            "errors, and arrows higher ones, at p < 0.1, 0.05 and 0.01."
        )


def _ranks_table(errors: ErrorTable) -> SuiteTable:
    ranks, p_value = errors.ranking
    rows = [
        (own, [Entry(f"{ranks[own.text]:.2f}" if own.text in ranks else "")])
        for own in lettered(errors.successes.configurations)
    ]
    count = sum(
        all(cell.values for cell in row if cell.results.configuration in ranks)
        for row in errors.rows.values()
    )
    title = ALL_PROBLEMS if count == len(errors.successes.rows) else "Problems ranked"
    return SuiteTable(
        "error-ranks",
        "Ranks by median error on each problem, where 1 is best.",
        [Heading("Mean rank")],
        [Group(f"{title} ({count:,})", rows)],
        () if p_value is None else (f"Friedman's test of equal ranks: {p_statement(p_value)}.",),
    )
