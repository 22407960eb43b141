"""A study's numbers as text, and its table as a terminal shows it."""

import textwrap
from collections.abc import Sequence
from itertools import count

from g3p._core.escaping import printable
from g3p.study.analysis import statistics
from g3p.study.analysis.statistics import Share
from g3p.study.analysis.table import Cell, Record, tabulate
from g3p.study.plan.baselines import Baselines, Configurations

LEAST_P = 0.001
_WIDTH = 100


def percent(rate: float) -> str:
    """Only none is 0%, and only all is 100%."""
    text = f"{rate:.0%}"
    return {"0%": "<1%", "100%": ">99%"}.get(text, text) if 0 < rate < 1 else text


def interval_text(share: Share, joiner: str = " to ") -> str:
    return joiner.join(f"{100 * bound:.0f}" for bound in statistics.wilson_interval(share)) + "%"


def p_text(p_value: float | None) -> str:
    if p_value is None:
        return ""
    if p_value < LEAST_P:
        return f"<{LEAST_P}"
    # With more digits where three would round up to a level that it has passed.
    texts, stars = (f"{p_value:.{n}f}" for n in count(3)), statistics.levels_passed(p_value)
    return next(text for text in texts if statistics.levels_passed(float(text)) == stars)


def text_table(
    records: Sequence[Record],
    baseline: str | None = None,
    configurations: Configurations | None = None,
) -> str:
    """Successes with intervals and stars, a block for each problem, then notes and warnings."""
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
        lines += [_line(cell, table.baselines) for cell in row]
        lines.append([""] * len(lines[0]))
    remarks = table.notes()
    if any(cell.simplified for cell in table.cells):
        remarks.insert(1, "Successes count programs as found, and Simplified once simplified.")
    remarks += [f"Warning: {warning}" for warning in table.warnings()]
    wrapped = (textwrap.fill(printable(text), _WIDTH, break_on_hyphens=False) for text in remarks)
    return "\n".join([*_aligned(lines), *wrapped])


def _line(cell: Cell, baselines: Baselines) -> list[str]:
    share = cell.successes
    counts = ["-", "", ""]
    if share.runs:
        counts = [f"{share.hits}/{share.runs}", percent(share.rate), interval_text(share)]
    tested = "baseline" if cell.configuration in baselines.of.values() else p_text(cell.p_holm)
    crashed = str(len(cell.crashed) or "")
    simplified = f"{cell.simplified.hits}/{share.runs}" if cell.simplified else ""
    return [f"  {cell.configuration}", *counts, simplified, crashed, tested, cell.verdict]


def _aligned(lines: list[list[str]]) -> list[str]:
    """Words to the left, in the first and last columns; numbers to the right."""
    labels, *numbers, verdicts = ([*map(printable, column)] for column in zip(*lines, strict=True))
    columns = [[label.ljust(max(map(len, labels))) for label in labels]]
    columns += [[text.rjust(max(map(len, own))) for text in own] for own in numbers if any(own)]
    return ["  ".join(line).rstrip() for line in zip(*columns, verdicts, strict=True)]
