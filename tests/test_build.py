"""The build: what is compiled, and what the Makefile does about it."""

import configparser
import importlib
import os
import re
import shutil
import subprocess
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

from g3p.sandbox import COMPILED

ROOT = Path(__file__).resolve().parents[1]
TYPED = [pxd.with_suffix(".py") for pxd in (ROOT / "g3p").rglob("*.pxd")]
SOURCES = [*(ROOT / "g3p").rglob("*.pyx"), *(path for path in TYPED if path.exists())]
SOURCES.remove(ROOT / "g3p" / "_core" / "intrinsics.py")


@pytest.mark.skipif(
    not (COMPILED or os.environ.get("G3P_REQUIRE_COMPILED")), reason="built without a C compiler"
)
@pytest.mark.parametrize("source", sorted(SOURCES), ids=lambda path: path.stem)
def test_the_module_under_test_is_compiled_from_this_checkouts_present_source(source):
    name = ".".join(source.relative_to(ROOT).with_suffix("").parts)
    loaded = Path(importlib.import_module(name).__file__)
    assert loaded.name.endswith(tuple(EXTENSION_SUFFIXES))
    assert loaded.parent == source.parent
    assert loaded.stat().st_mtime >= int(source.stat().st_mtime)


needs_make = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


def make(folder, *words):
    command = ["make", "--file", ROOT / "Makefile", *words]
    environment = {"PATH": os.environ["PATH"]}  # Without the options of an enclosing make.
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)


@needs_make
def test_the_build_deletes_compiled_modules_whose_source_is_gone(tmp_path):
    (tmp_path / "g3p").mkdir()
    sources = ["native.pyx", "typed.py", "typed.pxd", "untyped.py", "header.pxd"]
    modules = ["native", "typed", "untyped", "header", "native_old"]
    for name in [*sources, *(f"{module}.cpython-311.so" for module in modules)]:
        (tmp_path / "g3p" / name).touch()
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/python").symlink_to(shutil.which("true"))  # So pip does nothing.
    for name in ("setup.cfg", "setup.py", ".venv/.built"):
        (tmp_path / name).touch()
    make(tmp_path, ".venv/.built")
    left = {path.name for path in (tmp_path / "g3p").iterdir()}
    assert left == {*sources, "native.cpython-311.so", "typed.cpython-311.so"}


@needs_make
def test_make_oldest_pins_every_dependency(tmp_path):
    for name in ("setup.cfg", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    make(tmp_path, "build/oldest/pins.txt")
    pins = dict(pin.split("==") for pin in (tmp_path / "build/oldest/pins.txt").read_text().split())
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    extras = config["options.extras_require"]
    lists = [config["options"]["install_requires"]]
    lists += [extras[name] for name in extras if name not in ("test", "dev")]
    names = re.findall(r"^[\w.-]+", "\n".join(lists), re.MULTILINE)
    assert pins.keys() >= {*names, "setuptools", "cython"}
