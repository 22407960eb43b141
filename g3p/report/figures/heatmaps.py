"""The paper's figure of which cases each generation sampled."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from g3p.report.case_usage import CaseUsage, Floats
from g3p.report.figures import canvas
from g3p.report.histories import CellHistory

# One scale for all panels. Its root spreads the low shares, where down-sampling works.
_GAMMA = 0.5
_COLOR_MAP = "magma"
_TICKS = (0, 0.01, 0.05, 0.1, 0.25, 0.5, 1)
_STRIP_INCHES = 0.13
_SUMMARY_COLUMN = (1.03, 1.11)  # Where the column for whole runs lies, in widths of its panel.
_EDGE_BRACKET_X = 1.14
_SMALL_FONT_SIZE = canvas.FONT_SIZE - 1


def heatmaps(histories: Mapping[str, CellHistory]) -> Figure:
    """Draw a panel of cases by generations for each configuration."""
    has_strips = any(history.usage.active_share.min() < 1 for history in histories.values())
    _, columns = canvas.PanelGrid.shape(len(histories))
    width, height = {1: (4.2, 2.8), 2: (2.5, 2.4), 3: (1.6, 2.0), 4: (1.2, 1.7)}[columns]
    grid = canvas.PanelGrid(
        [*histories],
        (width, height),
        left=0.55,
        gap=0.2 * width + (0.3 if _ticks_differ(histories) else 0.1),
        right=0.2 * width + 0.14,
        bottom=0.7,
        headroom=_STRIP_INCHES + 0.03 if has_strips else 0,
        bold=False,
    )
    for number, (axes, history) in enumerate(zip(grid.panels, histories.values(), strict=True)):
        _draw(axes, history, grid.width)
        axes.tick_params(labelleft=number % columns == 0 or _ticks_differ(histories))
        if has_strips:
            _draw_active_runs(axes, history.usage, height)
    grid.label("Generation", "Training case")
    bar = grid.add_axes(grid.left + grid.span / 2 - 0.9, 0.24, 2.6, 0.08)
    scale = ScalarMappable(PowerNorm(_GAMMA, 0, 1), _COLOR_MAP)
    percent = canvas.formatter(as_percent=True)
    grid.figure.colorbar(scale, bar, orientation="horizontal", ticks=_TICKS, format=percent)
    bar.text(-0.04, 0.5, "Share of samples", ha="right", va="center", transform=bar.transAxes)
    return grid.figure


def _ticks_differ(histories: Mapping[str, CellHistory]) -> bool:
    return len({history.usage.case_count for history in histories.values()}) > 1


def _draw(axes: Axes, history: CellHistory, inches: float) -> None:
    usage = history.usage
    length = usage.generations
    _draw_image(
        axes, usage, usage.heatmap, 0, (len(usage.column_edges) - 1) * usage.column_edges[1]
    )
    summary = _draw_image(
        axes, usage, usage.row_shares[:, None], *(length * x for x in _SUMMARY_COLUMN)
    )
    summary.set_clip_on(False)
    axes.set(xlim=(-0.5, length - 0.5), ylim=(usage.case_count - 0.5, -0.5))
    axes.spines[:].set_visible(False)
    for axis, ticks in ((axes.xaxis, 6 if inches > 2 else 3), (axes.yaxis, 5)):
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        axis.set_major_formatter(canvas.formatter(as_percent=False))
    axes.annotate(
        "all",
        (sum(_SUMMARY_COLUMN) / 2, 0),
        (0, -1.5),
        "axes fraction",
        "offset points",
        ha="center",
        va="top",
        size=_SMALL_FONT_SIZE,
    )
    if history.edge_cases:
        _mark_edge_cases(axes, history.edge_cases)


def _draw_image(axes: Axes, usage: CaseUsage, shares: Floats, start: float, stop: float) -> Any:
    """Draw the shares between two generations as a raster image, one pixel for each."""
    extent = start - 0.5, stop - 0.5, len(shares) * usage.row_edges[1] - 0.5, -0.5
    norm = PowerNorm(_GAMMA, 0, 1)
    return axes.imshow(shares, _COLOR_MAP, norm, aspect="auto", interpolation="none", extent=extent)


def _mark_edge_cases(axes: Axes, count: int) -> None:
    """Draw a bracket beside the edge cases. A line across would hide a row."""
    style: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "clip_on": False}
    near, far = _EDGE_BRACKET_X - 0.02, _EDGE_BRACKET_X
    ends = [-0.5, -0.5, count - 0.5, count - 0.5]
    axes.plot([near, far, far, near], ends, color=canvas.INK, linewidth=0.7, **style)
    axes.text(far + 0.02, -0.5, "edge", rotation=270, va="top", size=_SMALL_FONT_SIZE, **style)


def _draw_active_runs(axes: Axes, usage: CaseUsage, inches: float) -> None:
    """Draw the share of runs still going above the panel, to show how noisy it is."""
    floor, height = 1 + 0.03 / inches, _STRIP_INCHES / inches
    style: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
    for shares, color in (
        (np.ones_like(usage.active_share), canvas.FAINT),
        (usage.active_share, canvas.GRAY),
    ):
        tops = floor + height * np.append(shares, shares[-1])
        axes.fill_between(
            usage.column_edges - 0.5, floor, tops, step="post", color=color, lw=0, **style
        )
    axes.text(1.01, floor, "← runs", va="bottom", size=_SMALL_FONT_SIZE, transform=axes.transAxes)
