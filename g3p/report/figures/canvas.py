"""What all figures share: their style, a grid of panels, and their files.

Figures are laid out in inches, to be printed at their own size. Matplotlib's automatic layout
would take several times as long as drawing them.
"""

import io
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter

from g3p._core.escaping import printable, shortened

PAGE_WIDTH = 7.0  # Inches: the text width of a two-column paper.
FONT_SIZE = 7.0  # Points.
LINE_HEIGHT = 1.25 * FONT_SIZE / 72  # Inches.
MAX_COLUMNS = 4
RASTER_DPI = 300
# Okabe and Ito's palette, which holds under color blindness, without its faint yellow.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLORS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)
INK, GRAY, FAINT = "#1d232a", "#66707a", "#e4e7ea"
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2))
_MARKERS = "os^Dv"
_MAX_LABEL_LENGTH = 160
_STYLE = {
    "font.size": FONT_SIZE,
    "text.parse_math": False,  # Or a `$` in a name would start a formula.
    "text.color": INK,
    "axes.titlesize": FONT_SIZE + 0.5,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.edgecolor": GRAY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    **{f"{axis}tick.color": GRAY for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "g3p",
}


class RenderedFigure(NamedTuple):
    """A figure's files, with its width and height."""

    name: str
    svg: bytes
    pdf: bytes
    inches: tuple[float, float]


@contextmanager
def styled() -> Iterator[None]:
    """Apply g3p's style, whatever `matplotlibrc` says. Make and render figures inside it."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


def render(name: str, figure: Figure) -> RenderedFigure:
    """Save a figure to bytes, without a date, so that equal results give equal files."""
    svg, pdf = io.BytesIO(), io.BytesIO()
    figure.savefig(svg, format="svg", dpi=RASTER_DPI, metadata={"Date": None})
    figure.savefig(pdf, format="pdf", dpi=RASTER_DPI, metadata={"CreationDate": None})
    inches = figure.get_figwidth(), figure.get_figheight()
    return RenderedFigure(name, svg.getvalue(), pdf.getvalue(), inches)


def line_style(number: int) -> dict[str, Any]:
    """Return the style of that line. Colors, dashes and markers cycle with different periods."""
    colors = (*COLORS, INK)
    return {
        "color": colors[number % len(colors)],
        "dashes": _DASHES[number % len(_DASHES)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "markersize": 4,
        "markeredgecolor": "white",
        "markeredgewidth": 0.3,
        "linewidth": 1.1,
    }


def text_width(text: str, bold: bool = False) -> float:
    """Return the width in inches of the text's longest line."""
    font = (
        FontProperties(size=FONT_SIZE + 0.5, weight="bold")
        if bold
        else FontProperties(size=FONT_SIZE)
    )
    measure = text_to_path.get_text_width_height_descent
    return max(measure(line or " ", font, ismath=False)[0] for line in text.split("\n")) / 72


def wrap_label(name: str, inches: float, bold: bool = False) -> str:
    """Wrap a user's name to that width, escaping the characters that the font lacks."""
    font = get_font(findfont(FontProperties(weight="bold" if bold else "normal")))
    text = "".join(c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in printable(name))
    lines = [""]
    for word in re.split(r"(?<=[ ,:/])", shortened(text, _MAX_LABEL_LENGTH)):
        for piece in _pieces(word, inches, bold):
            if lines[-1] and text_width(lines[-1] + piece.rstrip(), bold) > inches:
                lines.append("")
            lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)


def _pieces(word: str, inches: float, bold: bool) -> list[str]:
    """Split a word that is too wide after its hyphens, and what is still too wide into letters."""
    if text_width(word, bold) <= inches:
        return [word]
    parts = re.split("(?<=-)", word)
    return [p for part in parts for p in (part if text_width(part, bold) > inches else [part])]


def line_count(texts: Sequence[str]) -> int:
    """Return the number of lines in the tallest of the texts."""
    return 1 + max(text.count("\n") for text in texts)


def _compact(number: float, _position: object = None) -> str:
    """Format a tick: 1500000 is 1.5M."""
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(number) >= size:
            return f"{number / size:.6g}{suffix}"
    return f"{number:.6g}"


def formatter(as_percent: bool) -> FuncFormatter:
    return FuncFormatter((lambda share, _: f"{100 * share:.3g}%") if as_percent else _compact)


class PanelGrid:
    """Equal panels in even rows, each under its title. Margins and gaps are in inches."""

    def __init__(
        self,
        titles: Sequence[str],
        size: tuple[float, float],  # A panel's greatest width, and its height.
        *,
        left: float,
        gap: float,
        right: float = 0.2,
        bottom: float = 0.2,
        headroom: float = 0.0,
        bold: bool = True,
        max_columns: int = MAX_COLUMNS,
    ) -> None:
        rows, self.columns = self.shape(len(titles), max_columns)
        self.width = min(size[0], (PAGE_WIDTH - left - right + gap) / self.columns - gap)
        self.left, self.span = left, self.columns * (self.width + gap) - gap
        titles = [wrap_label(title, self.width + min(gap, right) / 2, bold) for title in titles]
        row_height = 0.14 + line_count(titles) * LINE_HEIGHT + headroom + size[1] + 0.2
        self.figure = Figure((left + self.span + right, rows * row_height + bottom))
        self.bottom = bottom
        self.panels: list[Axes] = []
        for number, title in enumerate(titles):
            row, column = divmod(number, self.columns)
            corner = (
                left + column * (self.width + gap),
                bottom + (rows - 1 - row) * row_height + 0.2,
            )
            self.panels.append(self.add_axes(*corner, self.width, size[1]))
            font: dict[str, Any] = {} if bold else {"weight": "normal", "size": FONT_SIZE}
            self.panels[-1].set_title(title, loc="left", pad=4 + 72 * headroom, **font)

    @staticmethod
    def shape(count: int, max_columns: int = MAX_COLUMNS) -> tuple[int, int]:
        """Return the rows and columns that hold that many panels most evenly."""
        rows = math.ceil(count / max_columns)
        return rows, math.ceil(count / rows)

    def add_axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        total_width, total_height = self.figure.get_size_inches()
        return self.figure.add_axes(
            (left / total_width, bottom / total_height, width / total_width, height / total_height)
        )

    def label(self, x_label: str, y_label: str = "") -> None:
        """Add one label for all the horizontal axes, and one for all the vertical."""
        inches, height = self.figure.dpi_scale_trans, self.figure.get_figheight()
        middle = self.left + self.span / 2
        self.figure.text(
            middle, self.bottom - 0.03, x_label, ha="center", va="top", transform=inches
        )
        place = 0.05, (height + self.bottom) / 2
        self.figure.text(*place, y_label, rotation=90, ha="left", va="center", transform=inches)
