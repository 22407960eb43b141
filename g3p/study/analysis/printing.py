"""A study's numbers as text, and its table as a terminal shows it."""

import textwrap
from collections.abc import Sequence
from itertools import count

from g3p._core.escaping import printable
from g3p.study.analysis import statistics
from g3p.study.analysis.statistics import Proportion
from g3p.study.analysis.table import CellResults, Record, tabulate
from g3p.study.plan.baselines import Baselines, Configurations

MIN_P_SHOWN = 0.001
_WIDTH = 100


def percent(rate: float) -> str:
    """Format a rate as a whole percentage, never rounding it to 0% or to 100%."""
    text = f"{rate:.0%}"
    return {"0%": "<1%", "100%": ">99%"}.get(text, text) if 0 < rate < 1 else text


def interval_text(proportion: Proportion, separator: str = " to ") -> str:
    """Format the Wilson interval, as in `40 to 60%`."""
    return (
        separator.join(f"{100 * bound:.0f}" for bound in statistics.wilson_interval(proportion))
        + "%"
    )


def p_text(p_value: float | None) -> str:
    """Format a p-value with three decimals, or more if rounding would cost it a star."""
    if p_value is None:
        return ""
    if p_value < MIN_P_SHOWN:
        return f"<{MIN_P_SHOWN}"
    candidates, stars = (f"{p_value:.{n}f}" for n in count(3)), statistics.star_count(p_value)
    return next(text for text in candidates if statistics.star_count(float(text)) == stars)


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
