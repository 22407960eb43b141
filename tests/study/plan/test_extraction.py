"""Code from a script or a notebook, copied into a module, does what the original does."""

import itertools
import linecache
import sys
from types import ModuleType

import pytest

import g3p
from g3p.sandbox.helpers import run_source
from g3p.study.plan.extraction import extract

CELL_NUMBERS = itertools.count()


@pytest.fixture
def notebook(monkeypatch):
    """Runs cells as IPython does, and returns what the last name `f` stands for."""
    main = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", main)
    monkeypatch.setattr("g3p.registry.decorators._declared", {})

    def run(*cells):
        for cell in cells:
            name = f"<cell-{next(CELL_NUMBERS)}>"
            monkeypatch.setitem(linecache.cache, name, (0, None, cell.splitlines(True), name))
            exec(compile(cell, name, "exec"), vars(main))
        return main.f

    return run


WORKING = {
    "imports": [
        "import numpy as n, os.path\nfrom math import sqrt as r",
        "f = lambda x: r(n.abs(x))",
    ],
    "a submodule": ["import xml.dom\ndef f(x): return x + xml.dom.Node.TEXT_NODE"],
    "a ufunc": ["from numpy import exp\ndef f(x): return exp(x)"],
    "a later value": ["k = 1\ndef f(x): return k * x", "k = 5"],
    "an earlier default": ["k = 2\ndef f(x, k=k, *, j=k + 1): return k * x + j", "k = 5"],
    "a closure": ["k = 9\ndef make(k):\n    def g(x): return k + x\n    return g\nf = make(3)"],
    "a local that hides": ["k = open\nj = iter([])\ndef f(x):\n    j = 2\n    return j * x"],
    "recursion": ["def g(x): return f(x - 1)\ndef f(x): return 1 if x < 1 else x * g(x)"],
    "a new definition": ["def f(x): return 1", "def f(x): return 2"],
    "data": [
        "import numpy as np\nfrom fractions import Fraction\n"
        "d = {'a': [np.float32(0.1), (1,), {2, 1}], 3: np.eye(2), None: -float('inf')}\n"
        "d[4] = Fraction(1, 3), abs, lambda: 7\n"
        "def f(x): return repr([d['a'], d[x], d[None], d[4][:2], d[4][2]()])"
    ],
    "a partial": ["from functools import partial\ndef g(x, k): return x - k\nf = partial(g, k=1)"],
    "a cache": ["import functools\n@functools.cache\ndef f(x): return x + 1"],
    "a decorator": [
        "def twice(inner):\n    def outer(x): return 2 * inner(x)\n    return outer",
        "@twice\ndef f(x): return x + 1",
    ],
    "classes": [
        "from dataclasses import dataclass\nimport g3p\nN = 4",
        "@dataclass\nclass Box:\n    n: int = N",
        "@g3p.selector('base')\nclass Base:\n    def select(self): return Box().n, Child.k",
        "class Child(Base):\n    k = 2\nAlias = Child\ndef f(x): return Alias().select()",
    ],
}


@pytest.mark.parametrize("cells", WORKING.values(), ids=WORKING)
def test_a_copy_gives_what_the_original_does(notebook, cells):
    original = notebook(*cells)
    source = extract(original, "copy")
    assert source == extract(original, "copy")
    assert "selector" not in source
    assert run_source(source, "copy.py")["copy"](3) == original(3)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="code has no columns before Python 3.11")
def test_lambdas_on_one_line_are_told_apart(notebook):
    functions = notebook("f = [lambda x: x + 1, lambda x: x - 1, (lambda k: lambda x: x * k)(5)]")
    assert [run_source(extract(f, "g"), "g.py")["g"](3) for f in functions] == [4, 2, 15]


def test_a_submodule_is_imported(notebook):
    assert "__import__('xml.dom')" in extract(notebook(*WORKING["a submodule"]), "f")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("log = iter([])\ndef f(x): return log", "log is a list_iterator, which cannot be written"),
        ("f = eval('lambda x: x')", "has not kept the text of <lambda>"),
        ("import functools\ndef g(x): return x\nf = functools.cache(g)", "f is a _lru_cache"),
        ("N = 1\nclass f:\n    n = N\nN = 2", r"f\.n is not what its class statement"),
        ("m = lambda k: (\nlambda: k)\na, b = m(1), m(2)\ndef f(): a(), b()", "things called k"),
        ("def m(k):\n    def g():\n        nonlocal k\n    return g\nf = m(1)", "stand alone"),
    ],
)
def test_what_cannot_be_copied_exactly_is_refused(notebook, cell, message):
    with pytest.raises(g3p.InputError, match=message):
        extract(notebook(cell), "f")
