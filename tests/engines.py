"""Marks for tests that need the compiled modules."""

import pytest

from g3p.sandbox import COMPILED

needs_native = pytest.mark.skipif(not COMPILED, reason="built without a C compiler")
ENGINES = ["python", pytest.param("native", marks=needs_native)]
