"""An install in which one extension failed to build gives the same results, with a note."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import g3p
from g3p._core import extensions
from tests.engines import needs_native

PACKAGE = Path(g3p.__file__).parent
pytestmark = needs_native


def python_without(folder, package, module, *words):
    """Run Python on a copy of g3p that lacks the build of one module."""
    shutil.copytree(PACKAGE, folder / "g3p")
    (built,) = (folder / "g3p" / package).rglob(f"{module}.*.so")
    built.unlink()
    environment = {**os.environ, "PYTHONPATH": str(folder)}
    return subprocess.run(
        [sys.executable, *words], cwd=folder, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("package", "module", "native_share"), [("sandbox", "strings", 0), ("_core", "streams", 1)]
)
def test_a_run_without_one_extension_names_it_and_ends_alike(
    tmp_path, package, module, native_share
):
    words = ["run", "gcd", "--population=20", "--generations=2", "--seed=1", "--json"]
    done = python_without(tmp_path, package, module, "-m", "g3p", *words)
    assert "compiled modules are missing (g3p." in done.stderr and f".{module})" in done.stderr
    result, expected = json.loads(done.stdout), g3p.run("gcd", population=20, generations=2, seed=1)
    assert (result["program"], result["native_share"]) == (expected.program, native_share)


@pytest.mark.parametrize("package", sorted({name.split(".")[1] for name in extensions._TYPED}))
def test_the_fallback_is_in_place_whichever_package_is_imported_first(tmp_path, package):
    name = min(name for name in extensions._TYPED if name.startswith(f"g3p.{package}."))
    done = python_without(tmp_path, "_core", "streams", "-c", f"import {name} as m; print(m)")
    assert done.stdout.endswith(".py'>\n"), done.stderr
