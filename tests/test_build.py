import importlib
import os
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
