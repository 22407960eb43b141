"""The manual's examples run, and print what it shows."""

import shlex
import shutil
from pathlib import Path

import pytest

from tests.docs.pages import blocks, blocks_in
from tests.toy_problems import EXAMPLES

PAGES_WITH_FILES = (
    "guide/tutorial.md",
    "guide/helpers.md",
    "guide/symbolic-regression.md",
    "guide/other-languages.md",
)
PAGES_WITH_COMMANDS = (
    *PAGES_WITH_FILES,
    "guide/seeding.md",
    "reference/methods.md",
    "reference/settings.md",
)
SMALL = ("--population=40", "--generations=2")


@pytest.mark.parametrize("page", PAGES_WITH_COMMANDS)
def test_a_pages_commands_run_and_print_what_it_shows(command, page):
    shutil.copytree(EXAMPLES, "examples")
    found = blocks(page)
    assert any(kind == "sh" for kind, _ in found)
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


@pytest.mark.parametrize("page", PAGES_WITH_FILES)
def test_a_file_that_a_page_shows_is_the_file(page):
    listings = [text.split("\n", 1) for _, text in blocks(page) if text.startswith("# examples/")]
    assert listings
    for heading, text in listings:
        assert Path(EXAMPLES.parent, heading.removeprefix("# ")).read_text("utf-8") == text


def test_a_generated_grammar_can_be_saved_checked_and_run(command):
    for line in blocks_in("guide/writing-grammars.md", "sh")[0].splitlines():
        _, *words = shlex.split(line, comments=True)
        out = command(*words, *(SMALL if words[0] == "run" else ())).out
    assert "def solve(in0)" in out
