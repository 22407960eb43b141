"""The layout's rules that import-linter cannot check: Cython's imports, and folder sizes."""

import re
import sys
from collections import Counter
from pathlib import Path

import pytest

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[1]
CYTHON_FILES = sorted([*(ROOT / "g3p").rglob("*.pyx"), *(ROOT / "g3p").rglob("*.pxd")])
MAX_MODULES = 16
FROM_IMPORT = re.compile(r"^\s*from\s+([\w.]+)\s+c?import\s+(\([^)]*\)|.*)", re.MULTILINE)
PLAIN_IMPORT = re.compile(r"^\s*c?import\s+(.*)", re.MULTILINE)


def layer_numbers():
    """Number each package by its line in pyproject.toml's contract, from 0 at the top."""
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    [lines] = [c["layers"] for c in contracts["contracts"] if c.get("containers") == ["g3p"]]
    return {name: number for number, line in enumerate(lines) for name in line.split(" | ")}


def imported_names(source, package):
    """Yield the dotted name of all that a module of that package imports or cimports."""
    for module, names in FROM_IMPORT.findall(source):
        dots = len(module) - len(module.lstrip("."))
        start = package[: len(package) - dots + 1] if dots else ()
        for name in re.findall(r"\w+", names):
            yield ".".join(filter(None, [*start, module[dots:], name]))
    for names in PLAIN_IMPORT.findall(source):
        yield from re.findall(r"[\w.]+", names)


def forbidden_imports(source, package):
    """Return the packages that the source imports from its own layer or a higher one."""
    layers, own = layer_numbers(), package[1]
    names = imported_names(source, package)
    others = {name.split(".")[1] for name in names if name.startswith("g3p.")} - {own}
    # What has no layer is a name of g3p itself, which is above them all.
    return {other for other in others if layers.get(other, -1) <= layers[own]}


def test_cython_files_import_only_from_lower_layers():
    found = {
        str(path): forbidden_imports(path.read_text("utf-8"), path.relative_to(ROOT).parent.parts)
        for path in CYTHON_FILES
    }
    assert found
    assert {path: packages for path, packages in found.items() if packages} == {}


@pytest.mark.parametrize(
    ("source", "forbidden"),
    [
        ("from g3p._core.streams cimport Stream", set()),
        ("from g3p.trees cimport rendering\nfrom . cimport grow", set()),
        ("from g3p.selection.lexicase cimport Lexicase", {"selection"}),
        ("from g3p cimport (\n    _core,\n    push,\n)", {"push"}),
        ("from ..sampling cimport farthest_first", {"sampling"}),
        ("cimport cython, g3p.push.umad as umad", {"push"}),
        ("def late():\n    from g3p import run", {"run"}),
    ],
)
def test_each_form_of_import_is_seen(source, forbidden):
    assert forbidden_imports(source, ("g3p", "trees")) == forbidden


@pytest.mark.parametrize(("top", "suffixes"), [("g3p", ".py .pyx .pxd"), ("docs", ".md")])
def test_no_folder_holds_too_many_modules_or_pages(top, suffixes):
    files = [path for suffix in suffixes.split() for path in (ROOT / top).rglob(f"*{suffix}")]
    modules = {path.with_suffix("") for path in files if path.stem != "__init__"}
    [(folder, count)] = Counter(module.parent for module in modules).most_common(1)
    assert count <= MAX_MODULES, folder
