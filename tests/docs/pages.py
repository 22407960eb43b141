"""Reading the manual's pages and their code blocks."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"


def read(page):
    """Return the text of a page, given by its path under docs/."""
    return (DOCS / page).read_text("utf-8")


def blocks(page):
    """Return the language and the text of each code block of a page that names its language."""
    return re.findall(r"```(\w+)\n(.*?)```", read(page), re.DOTALL)


def blocks_in(page, language):
    """Return the text of each code block of a page that is in that language."""
    return [text for kind, text in blocks(page) if kind == language]
