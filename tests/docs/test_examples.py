"""The manual's examples run, and print what it shows."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.toy_problems import EXAMPLES

DOCS = EXAMPLES.parent / "docs"
PAGES = ("guide/tutorial.md", "guide/extending.md")
SMALL = ("--population=40", "--generations=2")


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_commands_run_and_print_what_it_shows(command, page):
    shutil.copytree(EXAMPLES, "examples")
    found = blocks(page)
    for (kind, text), (following, shown) in zip(found, [*found[1:], ("", "")], strict=True):
        shown = shown if following == "text" else ""
        for line in text.replace("\\\n", "").splitlines() if kind == "sh" else ():
            program, *words = shlex.split(line)
            if words[0] == "run" and "def solve" not in shown:
                words += SMALL
            out, err = command(*words, status=2 if ": error: " in shown else 0)
            assert program == "g3p"
            assert "warning" in shown or "warning: examples" not in err
            for part in shown.split("...\n"):
                assert part in out + err


@pytest.mark.parametrize("page", PAGES)
def test_a_file_that_a_page_shows_is_the_file(page):
    listings = [text.split("\n", 1) for _, text in blocks(page) if text.startswith("# examples/")]
    assert listings
    for heading, text in listings:
        assert Path(EXAMPLES.parent, heading.removeprefix("# ")).read_text("utf-8") == text
