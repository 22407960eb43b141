"""Grammar-guided genetic programming.

Each name is imported on first use, so that the command starts quickly.
"""

import sys

from g3p._moved import Redirect
from g3p._version import __version__

sys.meta_path.append(Redirect())

TYPE_CHECKING = False  # Type checkers take it as true. Importing `typing` is slow.
if TYPE_CHECKING:
    from g3p import push
    from g3p.errors import G3PError, InputError, ProgramError
    from g3p.evolution.context import Context
    from g3p.problems.cases import Cases
    from g3p.registry import initializer, make_sampler, make_selector, sampler, selector, variation
    from g3p.runner.api import resume, run
    from g3p.runner.result import Result
    from g3p.sandbox import Sandbox
    from g3p.study.analysis.records import load_results
    from g3p.study.api import compare
    from g3p.trees.tree import Tree

__all__ = [
    "Cases",
    "Context",
    "G3PError",
    "InputError",
    "ProgramError",
    "Result",
    "Sandbox",
    "Tree",
    "__version__",
    "compare",
    "initializer",
    "load_results",
    "make_sampler",
    "make_selector",
    "push",
    "resume",
    "run",
    "sampler",
    "selector",
    "variation",
]

_HOMES = {
    "g3p.errors": ("G3PError", "InputError", "ProgramError"),
    "g3p.runner.api": ("resume", "run"),
    "g3p.runner.result": ("Result",),
    "g3p.sandbox": ("Sandbox",),
    "g3p.problems.cases": ("Cases",),
    "g3p.evolution.context": ("Context",),
    "g3p.trees.tree": ("Tree",),
    "g3p.registry": (
        "initializer",
        "make_sampler",
        "make_selector",
        "sampler",
        "selector",
        "variation",
    ),
    "g3p.study.api": ("compare",),
    "g3p.study.analysis.records": ("load_results",),
}

if not TYPE_CHECKING:  # A type checker that saw `__getattr__` would accept any name.

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "push":
            return import_module("g3p.push")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module 'g3p' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
