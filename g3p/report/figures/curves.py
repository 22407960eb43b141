"""Line figures: a study's configurations against executions, and one run against generations."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from g3p.report.case_usage import Floats, bin_edges
from g3p.report.figures import canvas

Curves = Mapping[tuple[str, str], tuple[Floats, Floats]]  # By panel and configuration.

_MAX_NARROW_PANEL_LINES = 5
_MARKERS_PER_LINE = 3
_HANDLE_INCHES = 0.55
_MAX_RUN_POINTS = 400
_MAX_MARKED_GENERATIONS = 10
_LOG_RATIO = 1000  # Errors that span more get a logarithmic axis.


def against_executions(
    titles: Mapping[str, str],
    configurations: Sequence[str],
    curves: Curves,
    label: str,
    *,
    as_percent: bool,
    steps: bool = False,
) -> Figure:
    """Draw a panel for each problem or suite in `titles`, with a line for each configuration.

    A configuration has the same style in every figure. `steps` is for success rates.
    """
    panel = (4.6, 1.4 if len(titles) > 2 else 2.1)
    max_columns = 2 if len(configurations) > _MAX_NARROW_PANEL_LINES else canvas.MAX_COLUMNS
    legend_width = 5.0 if len(titles) == 1 else canvas.PAGE_WIDTH - 0.3
    labels = [canvas.wrap_label(name, legend_width / 2 + 0.2) for name in configurations]
    entry_width = max(map(canvas.text_width, labels)) + _HANDLE_INCHES
    columns = max(1, min(len(labels), int(legend_width // entry_width)))
    legend = math.ceil(len(labels) / columns) * (
        canvas.line_count(labels) * canvas.LINE_HEIGHT + 0.03
    )
    grid = canvas.PanelGrid(
        [*titles.values()],
        panel,
        left=0.55,
        gap=0.42,
        bottom=legend + 0.33,
        max_columns=max_columns,
    )
    for axes, problem in zip(grid.panels, titles, strict=True):
        for number, name in enumerate(configurations):
            if (problem, name) in curves:
                _draw(axes, *curves[problem, name], number, len(labels), steps)
        _style_axes(axes, as_percent, grid.width)
        if steps:
            axes.set_ylim(-0.03, 1.03)
    grid.label("Executions", label)
    handles = [Line2D([], [], **canvas.line_style(number)) for number in range(len(labels))]
    box = grid.figure.legend(
        handles, ["-"] * len(labels), loc="lower center", ncols=columns, handlelength=3.4
    )
    for text, name in zip(box.get_texts(), labels, strict=True):
        text.set_text(name)  # Afterwards, as a legend hides labels that start with `_`.
    return grid.figure


def _draw(axes: Axes, x: Floats, y: Floats, number: int, count: int, steps: bool) -> None:
    """Draw one line, with staggered markers so that lines that coincide can all be seen."""
    style = canvas.line_style(number)
    axes.plot(x, y, drawstyle="steps-post" if steps else "default", **{**style, "marker": ""})
    along = (np.arange(_MARKERS_PER_LINE) + (number + 0.5) / count) / _MARKERS_PER_LINE
    marked = x[0] + (x[-1] - x[0]) * along
    heights = y[np.searchsorted(x, marked, side="right") - 1] if steps else np.interp(marked, x, y)
    markers = {key: value for key, value in style.items() if key != "dashes"}
    axes.plot(marked, heights, **markers, linestyle="none", zorder=3)


def _style_axes(axes: Axes, as_percent: bool, inches: float) -> None:
    axes.set_xlim(0, max(1, axes.get_xlim()[1]))
    axes.set_ylim(0, 1.08 * max(axes.dataLim.y1, 0) or 1)
    axes.grid(axis="y")
    ticks = 6 if inches > 2 else 3
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.xaxis.set_major_formatter(canvas.formatter(as_percent=False))
    axes.yaxis.set_major_formatter(canvas.formatter(as_percent))


def against_generations(columns: Mapping[str, Floats]) -> Figure:
    """Draw one run's statistics. Errors are per case, so that different sample sizes compare."""
    edges = bin_edges(len(columns["generation"]), _MAX_RUN_POINTS)

    def binned(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, edges[:-1]) / np.diff(edges))

    sizes = columns["sample_size"]
    panels: dict[str, Sequence[Floats]] = {
        "Error per case": [columns["best_error"] / sizes, columns["mean_error"] / sizes],
        "Diversity": [columns["diversity"]],
        "Mean program size": [columns["mean_size"]],
    }
    if np.ptp(sizes):
        panels["Sample size"] = [sizes]
    grid = canvas.PanelGrid([*panels], (2.0, 1.5), left=0.4, gap=0.45)
    for axes, (title, series) in zip(grid.panels, panels.items(), strict=True):
        for number, values in enumerate(series):
            style = canvas.line_style(number)
            if len(sizes) > _MAX_MARKED_GENERATIONS:
                style["marker"] = ""
            axes.plot(binned(columns["generation"]), binned(values), clip_on=False, **style)
        _style_axes(axes, title == "Diversity", grid.width)
    errors, (best, mean) = grid.panels[0], panels["Error per case"]
    errors.legend(errors.lines, ["Best", "Mean"], loc="best", ncols=2, columnspacing=1)
    if mean.max() > _LOG_RATIO * max(1, best.min()):
        errors.set_yscale("symlog", linthresh=1)
        errors.set_ylim(0, 10 * mean.max())
        errors.yaxis.set_major_formatter(canvas.formatter(as_percent=False))
        errors.locator_params("y", numticks=5)
        errors.minorticks_off()
    grid.label("Generation")
    return grid.figure
