"""A study's table as a terminal shows it."""

import textwrap
from collections.abc import Sequence

from g3p._core.escaping import printable
from g3p.study.analysis.formatting import interval_text, p_text, percent
from g3p.study.analysis.table import CellResults, Record, tabulate
from g3p.study.plan.baselines import Baselines, Configurations

_WIDTH = 100


def text_table(
    records: Sequence[Record],
    baseline: str | None = None,
    configurations: Configurations | None = None,
) -> str:
    """Return the table of successes, a block for each problem, then its notes and warnings."""
    if not records:
        return "No run has ended yet."
    table = tabulate(records, baseline, configurations=configurations)
    lines: list[list[str]] = []
    for problem, row in table.rows.items():
        counted = "Successes" if row[0].measure == "success" else "Solved"
        crashed = "Crashed" if any(cell.crashed for cell in table.cells) else ""
        tested = "p (Holm)" if table.baselines.of else ""
        simplified = "Simplified" if row[0].measure == "success" else ""
        lines.append([problem, counted, "Rate", "95% interval", simplified, crashed, tested, ""])
        lines += [_row(cell, table.baselines) for cell in row]
        lines.append([""] * len(lines[0]))
    notes = table.notes()
    if any(cell.simplified for cell in table.cells):
        notes.insert(1, "Successes count programs as found, and Simplified once simplified.")
    notes += [f"Warning: {warning}" for warning in table.warnings()]
    wrapped = (textwrap.fill(printable(text), _WIDTH, break_on_hyphens=False) for text in notes)
    return "\n".join([*_aligned(lines), *wrapped])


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


def _aligned(lines: list[list[str]]) -> list[str]:
    """Pad the columns: the first and the last to the left, the numbers between to the right."""
    labels, *numbers, verdicts = ([*map(printable, column)] for column in zip(*lines, strict=True))
    columns = [[label.ljust(max(map(len, labels))) for label in labels]]
    columns += [[text.rjust(max(map(len, own))) for text in own] for own in numbers if any(own)]
    return ["  ".join(line).rstrip() for line in zip(*columns, verdicts, strict=True)]
