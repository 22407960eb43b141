"""The chart of the time that an individual takes. It needs the `report` extra."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

BLUE, ORANGE, GREY = "#0072B2", "#E69F00", "#BBBBBB"


def draw(timings: dict[str, dict[str, tuple[float, float]]], path: Path) -> None:
    """Save the chart of `timings[sampler][problem]`: g3p's microseconds and CPython's."""
    figure = Figure(figsize=(max(6.4, 4.6 * len(timings)), 3.6), layout="constrained")
    panels = figure.subplots(1, len(timings), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (sampler, problems) in zip(panels, timings.items(), strict=True):
        ours, theirs = zip(*problems.values(), strict=True)
        axes.hlines(list(problems), ours, theirs, color=GREY, zorder=1)
        axes.scatter(ours, list(problems), color=BLUE, label="g3p: the whole generation")
        axes.scatter(
            theirs,
            list(problems),
            color=ORANGE,
            marker="s",
            label="CPython: compile and calls only",
        )
        for index, (fast, slow) in enumerate(problems.values()):
            axes.text((fast * slow) ** 0.5, index - 0.1, f"{slow / fast:.0f}×", ha="center")
        axes.set(xscale="log", xlabel="µs an individual", title=f"--sampler {sampler}")
        axes.set_ylim(len(problems) - 0.5, -0.7)
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.savefig(path, dpi=100)
