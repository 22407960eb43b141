"""Rendering a report's page from its template, and saving it with its files."""

import base64
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from g3p._core import stored_files
from g3p._version import __version__
from g3p.report.figures import canvas
from g3p.report.tables import excerpts, matrices
from g3p.study.analysis import formatting
from g3p.study.analysis.suite_tables import SHADES

PAGE = "report.html"
FILES_FOLDER = "report-files"


@dataclass
class Report:
    """A report in memory: add its figures and text files, then `render` and `save` it."""

    figures: dict[str, canvas.RenderedFigure] = field(default_factory=dict)
    text_files: dict[str, str] = field(default_factory=dict)  # By file name.
    page: str = ""

    def draw(self, name: str, figure: Figure) -> None:
        """Add a figure, which the templates refer to by that name."""
        self.figures[name] = canvas.render(name, figure)

    def render(self, template: str, **values: Any) -> None:
        """Set `page` to the filled template."""
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters |= {
            "base64": lambda content: base64.b64encode(content).decode(),
            "number": "{:,}".format,
            "percent": formatting.percent,
            "interval": formatting.interval_text,
            "p": formatting.p_text,
            "score": formatting.score_text,
            "seconds": matrices.seconds_text,
        }
        environment.globals |= {
            "version": __version__,
            "folder": FILES_FOLDER,
            "figures": self.figures,
            "text_files": self.text_files,
            "excerpts": excerpts,
            "shades": SHADES,
        }
        self.page = environment.get_template(template).render(values)

    def save(self, folder: Path) -> Path:
        """Write the files, then the page, so that it never has a dead link. Returns its path."""
        with stored_files.writing(folder):
            (folder / FILES_FOLDER).mkdir(parents=True, exist_ok=True)
        for name, figure in self.figures.items():
            stored_files.replace(folder / FILES_FOLDER / f"{name}.svg", figure.svg)
            stored_files.replace(folder / FILES_FOLDER / f"{name}.pdf", figure.pdf)
        for name, text in self.text_files.items():
            stored_files.replace(
                folder / FILES_FOLDER / name, text.encode(errors="backslashreplace")
            )
        stored_files.replace(folder / PAGE, self.page.encode(errors="backslashreplace"))
        return folder / PAGE
