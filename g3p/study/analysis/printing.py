"""A study's table as a terminal shows it."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from g3p._core.escaping import printable
from g3p.errors import counted
from g3p.study.analysis.error_tables import error_tables
from g3p.study.analysis.errors import Objectives, tabulate_errors
from g3p.study.analysis.formatting import Entry, interval_text, p_text, percent
from g3p.study.analysis.suite_tables import (
    SuiteTable,
    pairs_table,
    successes_table,
    summary_table,
)
from g3p.study.analysis.suites import suites_of
from g3p.study.analysis.table import CellResults, Record, SuccessTable, tabulate
from g3p.study.plan.baselines import Baselines, Configurations

_WIDTH = 100
_CRASH_MARK = "!"
_MAX_CRASHES_SHOWN = 10


def text_table(
    records: Sequence[Record],
    baseline: str | None = None,
    configurations: Configurations | None = None,
    objectives: Objectives | None = None,
) -> str:
    """Return the tables of successes and of errors, with their notes and warnings.

    A small study has a block for each problem. A large one has a line for each, and a summary.
    """
    if not records:
        return "No run has ended yet."
    table = tabulate(records, baseline, configurations=configurations)
    errors = tabulate_errors(table, objectives or {})
    blocks = [*map(_suite_table_text, error_tables(errors).values())]
    if not errors.replaces_successes:
        blocks.insert(0, (_large_study_text if table.is_large else _small_study_text)(table))
    warnings = "\n".join(_wrapped(f"Warning: {warning}") for warning in errors.warnings())
    gap = "\n\n" if table.is_large or errors.rows else "\n"
    return gap.join(filter(None, [*blocks, warnings]))


def crash_lines(records: Sequence[Record]) -> list[str]:
    """Return a line for each of the commonest causes of crashes."""
    causes = Counter(record["error"] for record in records if record["status"] == "crashed")
    return [
        f"{counted(count, 'run')} crashed: {printable(cause)}"
        for cause, count in causes.most_common(_MAX_CRASHES_SHOWN)
    ]


def _small_study_text(table: SuccessTable) -> str:
    lines: list[list[str]] = []
    for problem, row in table.rows.items():
        measure = "Successes" if row[0].measure == "success" else "Solved"
        crashed = "Crashed" if any(cell.crashed for cell in table.cells) else ""
        tested = "p (Holm)" if table.baselines.of else ""
        simplified = "Simplified" if row[0].measure == "success" else ""
        lines.append([problem, measure, "Rate", "95% interval", simplified, crashed, tested, ""])
        lines += [_row(cell, table.baselines) for cell in row]
        lines.append([""] * len(lines[0]))
    notes = table.notes()
    if any(cell.simplified for cell in table.cells):
        notes.insert(1, "Successes count programs as found, and Simplified once simplified.")
    return "\n".join([*aligned(lines), *map(_wrapped, notes)])


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), _WIDTH, break_on_hyphens=False)


def _row(cell: CellResults, baselines: Baselines) -> list[str]:
    proportion = cell.successes
    counts = ["-", "", ""]
    if proportion.runs:
        counts = [
            f"{proportion.hits}/{proportion.runs}",
            percent(proportion.rate),
            interval_text(proportion),
        ]
    tested = "baseline" if cell.configuration in baselines.of.values() else p_text(cell.p_holm)
    crashed = str(len(cell.crashed) or "")
    simplified = f"{cell.simplified.hits}/{proportion.runs}" if cell.simplified else ""
    return [f"  {cell.configuration}", *counts, simplified, crashed, tested, cell.verdict]


def aligned(lines: list[list[str]]) -> list[str]:
    """Pad the columns: the first and the last to the left, the numbers between to the right."""
    labels, *numbers, verdicts = ([*map(printable, column)] for column in zip(*lines, strict=True))
    columns = [[label.ljust(max(map(len, labels))) for label in labels]]
    columns += [[text.rjust(max(map(len, own))) for text in own] for own in numbers if any(own)]
    return ["  ".join(line).rstrip() for line in zip(*columns, verdicts, strict=True)]


def _large_study_text(table: SuccessTable) -> str:
    """Return a large study's tables. The summary is last, as that is what stays on the screen."""
    suites = suites_of(table)
    tables = [successes_table(table, suites), pairs_table(suites[-1:]), summary_table(suites)]
    return "\n\n".join(_suite_table_text(each) for each in tables if not each.is_empty)


def _suite_table_text(table: SuiteTable) -> str:
    """Return the table with its labels or, if it is then too wide, with letters and their key."""
    lines = _suite_lines(table, use_letters=False)
    if max(map(len, lines)) > _WIDTH:
        lines = [f"{letter}: {printable(label)}" for letter, label in table.key.items()]
        lines += ["", *_suite_lines(table, use_letters=True)]
    notes = [*table.notes]
    if any(entry.crashed for entry in table.entries):
        notes.append(f"{_CRASH_MARK} marks a cell with crashed runs.")
    return "\n".join([_wrapped(table.caption), "", *lines, _wrapped(" ".join(notes))])


def _suite_lines(table: SuiteTable, use_letters: bool) -> list[str]:
    """Return a block for each suite, under its own header. Marks hang right of the numbers."""
    header = [Entry(column.name(use_letters)) for column in table.columns]
    rows: list[tuple[str, list[Entry]]] = []
    for group in table.groups:
        rows += [
            (group.title, header),
            *((f"  {own.name(use_letters)}", row) for own, row in group.rows),
        ]
    columns = [[printable(label) for label, _ in rows]]
    columns[0] = [label.ljust(max(map(len, columns[0]))) for label in columns[0]]
    for entries in zip(*(row for _, row in rows), strict=True):
        values = [printable(entry.value) or "-" for entry in entries]
        marks = [entry.mark + _CRASH_MARK * bool(entry.crashed) for entry in entries]
        width, overhang = max(map(len, values)), max(map(len, marks))
        columns.append(
            [a.rjust(width) + b.ljust(overhang) for a, b in zip(values, marks, strict=True)]
        )
    texts = ("  ".join(line).rstrip() for line in zip(*columns, strict=True))
    return [line for group in table.groups for line in (*islice(texts, len(group.rows) + 1), "")]
