"""Figures that compare configurations row by row, with a panel for each problem."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from g3p.report.case_usage import Floats
from g3p.report.figures import canvas
from g3p.study.analysis.errors import ErrorTable
from g3p.study.analysis.formatting import significance_mark
from g3p.study.analysis.statistics import quantiles, wilson_interval
from g3p.study.analysis.table import CellResults, SuccessTable

_LABEL_INCHES = 2.7
_SHARES = (0.05, 0.25, 0.5, 0.75, 0.95)
_LOG_RATIO = 30  # Errors that span more get a logarithmic axis.


def _grid(
    table: SuccessTable, titles: list[str], label: str, gap: float = 0.24
) -> canvas.PanelGrid:
    labels = [canvas.wrap_label(name, _LABEL_INCHES) for name in table.configurations]
    row_height = canvas.line_count(labels) * canvas.LINE_HEIGHT + (
        0.04 if len(labels) > 4 else 0.12
    )
    left = max(map(canvas.text_width, labels)) + 0.15
    grid = canvas.PanelGrid(titles, (4.0, len(labels) * row_height), left=left, gap=gap)
    for number, axes in enumerate(grid.panels):
        axes.set_ylim(len(labels) - 0.5, -0.5)
        shown = [] if number % grid.columns else labels
        axes.set_yticks(range(len(shown)), shown)
        axes.tick_params(axis="y", length=0, pad=5)
        axes.spines["left"].set_visible(False)
        axes.grid(axis="x")
        for row in range(0, len(labels), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#f5f6f8", linewidth=0, zorder=0)
    grid.label(label)
    return grid


def success_rates(table: SuccessTable) -> Figure:
    """Draw rates with their intervals. Shape as well as color marks baselines, gains and losses."""
    grid = _grid(table, table.rate_titles, f"{table.rate_name} (%), with 95% interval")
    for axes, row in zip(grid.panels, table.rows.values(), strict=True):
        axes.set_xlim(-4, 104)
        axes.set_xticks(range(0, 101, 25 if grid.width > 1.5 else 50))
        for position, cell in enumerate(row):
            if cell.done:
                _draw_rate(axes, position, cell, cell.configuration in table.baselines.of.values())
    return grid.figure


def _draw_rate(axes: Axes, position: int, cell: CellResults, is_baseline: bool) -> None:
    low, high = (100 * bound for bound in wilson_interval(cell.successes))
    color = canvas.BLUE if cell.stars > 0 else canvas.VERMILION if cell.stars else canvas.INK
    axes.plot(
        [low, 100 * cell.successes.rate, high],
        [position] * 3,
        color=color,
        linewidth=1,
        marker="s" if is_baseline else "o",
        markevery=[1],
        markersize=3.6,
        markeredgewidth=0.8,
        markerfacecolor="white" if is_baseline else color,
    )
    if cell.stars:
        x, side = (high + 3, "left") if 100 - high > low else (low - 3, "right")
        mark = significance_mark(cell.stars).replace(
            "*", "∗"
        )  # The asterisk that sits on the line.
        axes.text(x, position, mark, color=color, ha=side, va="center_baseline", weight="bold")


def box_plots(table: SuccessTable, key: str, label: str) -> Figure:
    """Draw the distribution over runs of the records' value under that key."""
    grid = _grid(table, [*table.rows], label)
    for axes, row in zip(grid.panels, table.rows.values(), strict=True):
        positions = [position for position, cell in enumerate(row) if cell.done]
        if not positions:
            axes.set_xticks([])
            continue
        values = ([run[key] for run in row[position].done] for position in positions)
        boxes = np.array([quantiles(own, _SHARES) for own in values])
        _draw_boxes(axes, positions, boxes, grid.width)
        axes.set_xlim(0, 1.05 * boxes.max() or 1)
    return grid.figure


def error_plots(errors: ErrorTable) -> Figure:
    """Draw the distribution of the runs' errors. A box that holds failed runs ends in an arrow."""
    names = {measure.title for measure in errors.measures.values()}
    titles = [p if len(names) == 1 else f"{p}: {m.title}" for p, m in errors.measures.items()]
    label = names.pop() if len(names) == 1 else "error"
    grid = _grid(errors.successes, titles, f"{label[0].upper()}{label[1:]} of a run", gap=0.34)
    for axes, row in zip(grid.panels, errors.rows.values(), strict=True):
        positions = [position for position, cell in enumerate(row) if cell.values]
        boxes = np.array([quantiles(row[position].values, _SHARES) for position in positions])
        left, right, is_log = _limits(boxes[np.isfinite(boxes)])
        _draw_boxes(axes, positions, np.minimum(boxes, right), grid.width)
        if is_log:
            axes.set_xscale("log")
            axes.xaxis.set_major_locator(LogLocator(numticks=6 if grid.width > 1.5 else 3))
            axes.xaxis.set_major_formatter(canvas.formatter(as_percent=False))
            axes.minorticks_off()
        axes.set_xlim(left, right)
        failed = np.compress(np.isinf(boxes[:, -1]), positions)
        axes.plot([right] * len(failed), failed, ">", color=canvas.VERMILION, ms=4, clip_on=False)
    return grid.figure


def _limits(values: Floats) -> tuple[float, float, bool]:
    """Return an axis's ends, close around the values, and whether it should be logarithmic."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if low > 0 and high > _LOG_RATIO * low:
        margin = high**0.05 / low**0.05
        return low / margin, high * margin, True
    margin = 0.06 * (high - low if high > (1 + 1e-3) * low else high) or 0.06
    return low - margin, high + margin, False


def _draw_boxes(axes: Axes, positions: list[int], boxes: Floats, inches: float) -> None:
    lowest, lower, median, upper, highest = boxes.T
    axes.hlines(positions, lowest, highest, color=canvas.GRAY, linewidth=0.7)
    axes.hlines(positions, lower, upper, color=canvas.SKY, linewidth=5.5)
    axes.plot(median, positions, "|", color=canvas.INK, markersize=5.5, markeredgewidth=1.1)
    axes.xaxis.set_major_locator(MaxNLocator(6 if inches > 1.5 else 3, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(canvas.formatter(as_percent=False))
