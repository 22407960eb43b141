"""Every link, anchor and repository path in the manual exists, as does every page named in code."""

import re
from collections import Counter
from pathlib import Path

import pytest

from tests.docs.pages import DOCS, ROOT

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(DOCS.rglob("*.md"))]
SOURCE_FOLDERS = ("g3p", "benchmarks", "grammars", "examples")
SOURCE_SUFFIXES = (".py", ".pyi", ".pyx", ".pxd", ".j2", ".bnf")

PONYGE2_FOLDERS = ("grammars/progsys/", "datasets/progsys/")  # In its repository, not ours.

CODE_BLOCK = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]+`")
LINK = re.compile(r"\]\(([^)\s]+)\)")
# Of runs/, only the study files and their results are in the repository.
REPOSITORY_PATH = re.compile(
    r"(?<![\w./-])(?:"
    r"(?:g3p|tests|docs|benchmarks|examples|grammars|datasets|\.ci)/[\w./*-]*"
    r"|runs/[\w-]+\.(?:toml|csv))"
)
PLACEHOLDER = re.compile(r"\bNAME\b")


def anchors(page):
    """Return the anchors that GitHub gives to a page's headings."""
    found, seen = set(), Counter()
    prose = CODE_BLOCK.sub("", page.read_text("utf-8"))
    for heading in re.findall(r"^#+ +(.+)", prose, re.MULTILINE):
        slug = re.sub(r"[^\w -]", "", LINK.sub("", heading).lower()).replace(" ", "-")
        found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return found


def resolves(target, page):
    """Return whether a relative link on that page leads to a file, and to its anchor if any."""
    path, _, anchor = target.partition("#")
    file = page.parent / path if path else page
    return file.exists() and (not anchor or (file.suffix == ".md" and anchor in anchors(file)))


def broken_links(page):
    prose = CODE_SPAN.sub("", CODE_BLOCK.sub("", page.read_text("utf-8")))
    return [link for link in LINK.findall(prose) if "://" not in link and not resolves(link, page)]


def missing_paths(page):
    """Return the paths from the repository's root that a page names, and that match no file.

    A recipe links to the files that exist, and names without a link those that its reader creates.
    Only their folders must exist.
    """
    text = LINK.sub("]", page.read_text("utf-8"))
    paths = {
        Path(PLACEHOLDER.sub("*", path).rstrip("."))
        for path in REPOSITORY_PATH.findall(text)
        if not path.startswith(PONYGE2_FOLDERS)
    }
    if page.name.startswith("adding-a-"):
        paths = {path.parent if path.suffix else path for path in paths}
    return sorted(path.as_posix() for path in paths if not any(ROOT.glob(path.as_posix())))


def missing_pages(source):
    """Return the pages, or their anchors, that a source file names and the manual lacks."""
    named = re.findall(r"\bdocs/[\w./-]*\w(?:#[\w-]+)?", source.read_text("utf-8"))
    return [target for target in named if not resolves(target, ROOT / "README.md")]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_pages_links_and_paths_exist(page):
    assert broken_links(page) + missing_paths(page) == []


def test_the_pages_named_in_source_files_exist():
    sources = [file for folder in SOURCE_FOLDERS for file in (ROOT / folder).rglob("*")]
    sources = [file for file in sources if file.suffix in SOURCE_SUFFIXES]
    sources += (ROOT / "runs").glob("*.toml")
    assert [(name_of(file), page) for file in sources for page in missing_pages(file)] == []


def test_the_readme_links_to_every_page():
    links = LINK.findall((ROOT / "README.md").read_text("utf-8"))
    linked = {link.partition("#")[0] for link in links}
    assert {name_of(page) for page in DOCS.rglob("*.md")} - linked == set()


def test_broken_references_are_found(tmp_path):
    (tmp_path / "other.md").write_text("# `g3p run`, again\n```sh\n# Comment\n```\n## A\n## A\n")
    page = tmp_path / "page.md"
    page.write_text(
        "# Top\n"
        "[a](#top) [b](other.md#g3p-run-again) [c](other.md#a-1) `d[0](x)` [e](https://a.example)\n"
        "[f](#bottom) [g](gone.md) [`h`](other.md#comment) ![i](gone.png)\n"
        "`g3p/errors.py`, `grammars/NAME.bnf`, `runs/mine`, g3p/gone.py and `runs/gone.toml`.\n"
        "See docs/guide/cases.md#formats, docs/guide/cases.md#gone and docs/gone.md.\n"
    )
    assert broken_links(page) == ["#bottom", "gone.md", "other.md#comment", "gone.png"]
    assert missing_paths(page) == ["docs/gone.md", "g3p/gone.py", "runs/gone.toml"]
    assert missing_pages(page) == ["docs/guide/cases.md#gone", "docs/gone.md"]


def test_a_recipe_may_name_a_new_file_but_not_a_missing_folder(tmp_path):
    recipe = tmp_path / "adding-a-thing.md"
    recipe.write_text("Create `g3p/selection/new.py` and `g3p/gone/new.py`.")
    assert missing_paths(recipe) == ["g3p/gone"]
