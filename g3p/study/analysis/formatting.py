"""A study's numbers as text, for the terminal, the page and LaTeX alike."""

import math
from itertools import count
from typing import NamedTuple

from g3p.study.analysis import statistics
from g3p.study.analysis.statistics import Proportion

MIN_P_SHOWN = 0.001
LOSS_MARK = "↓"


class Entry(NamedTuple):
    """What one cell of a table shows."""

    value: str = ""  # Empty where there is nothing to measure.
    detail: str = ""
    mark: str = ""
    crashed: int = 0
    shade: int | None = None  # For a rate in a large study: an index of `suite_tables.SHADES`.


def significance_mark(stars: int) -> str:
    """Return that many stars for a gain or, if the number is negative, arrows for a loss."""
    return "*" * stars + LOSS_MARK * -stars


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


def score_text(score: float | None) -> str:
    """Format an error or a score with four digits. An infinite one is a failed program's."""
    if score is None or math.isinf(score):
        return "" if score is None else "failed"
    return f"{score:,.0f}" if 1e3 <= abs(score) < 1e7 else f"{score:.4g}"


def p_statement(p_value: float) -> str:
    return f"p = {p_text(p_value)}".replace("= <", "< ")


def p_text(p_value: float | None) -> str:
    """Format a p-value with three decimals, or more if rounding would cost it a star."""
    if p_value is None:
        return ""
    if p_value < MIN_P_SHOWN:
        return f"<{MIN_P_SHOWN}"
    candidates, stars = (f"{p_value:.{n}f}" for n in count(3)), statistics.star_count(p_value)
    return next(text for text in candidates if statistics.star_count(float(text)) == stars)
