"""The figure of a program's predicted against the true values."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from g3p.report.figures import canvas
from g3p.report.predictions import Points

_PANEL_INCHES = 2.6
_REACH = 0.5  # How far the axes follow predictions past the true values, in ranges of those.
_MANY_POINTS = 200


def predicted_against_true(parts: Mapping[str, Points], name: str) -> Figure:
    """Draw a panel for each part, on one scale. A prediction beyond it is an arrow at the edge."""
    low, high = _limits(parts)
    grid = canvas.PanelGrid([*parts], (_PANEL_INCHES, _PANEL_INCHES), left=0.65, gap=0.55)
    for axes, color, part in zip(grid.panels, canvas.COLORS, parts.values(), strict=False):
        true, predicted = part.expected, part.predicted
        size, alpha = (2.4, 0.5) if len(true) > _MANY_POINTS else (3.4, 0.75)
        axes.plot([low, high], [low, high], color=canvas.GRAY, linewidth=0.6)
        inside = (low <= predicted) & (predicted <= high)
        axes.plot(true[inside], predicted[inside], "o", color=color, ms=size, alpha=alpha, mew=0)
        for edge, beyond, mark in ((low, predicted < low, "v"), (high, predicted > high, "^")):
            edges = np.full(beyond.sum(), edge)
            axes.plot(true[beyond], edges, mark, color=canvas.INK, ms=3.4, mew=0, clip_on=False)
        axes.set(xlim=(low, high), ylim=(low, high))
        axes.grid()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(canvas.formatter(as_percent=False))
    name = canvas.wrap_label(name, _PANEL_INCHES - 0.8).partition("\n")[0]
    grid.label(f"True {name}", f"Predicted {name}")
    return grid.figure


def _limits(parts: Mapping[str, Points]) -> tuple[float, float]:
    true = np.concatenate([part.expected for part in parts.values()])
    true = true[~np.isnan(true)] if not np.isnan(true).all() else np.zeros(1)
    reach = _REACH * (np.ptp(true) or abs(true[0]) or 1)
    values = np.concatenate([true, *(part.predicted for part in parts.values())])
    near = values[(true.min() - reach <= values) & (values <= true.max() + reach)]
    margin = 0.04 * np.ptp(near) or reach
    return float(near.min() - margin), float(near.max() + margin)
