"""Module paths that a release documented or stored, and that go on working after a move."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    # Shown in the docs.
    "g3p.evolution.settings": "g3p.settings.schema",
    "g3p.evolution.systems": "g3p.runner.build",
    # The homes of classes that a checkpoint, or a user's own pickle, can name.
    "g3p.evolution.result": "g3p.runner.result",
    "g3p.sandbox.limits": "g3p.sandbox.python.limits",
}


class Redirect:
    """An import hook, asked last, that gives the module at its new path for the old one."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make a placeholder, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
