"""Finding the compiled modules that failed to build, and doing without them.

Compiled modules call each other in C, so one that is missing stops its callers from loading.
"""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, SourceFileLoader

_ROOT = os.path.dirname(os.path.dirname(__file__))
_NEVER_COMPILED = "g3p._core.intrinsics"  # Its .pxd replaces it, inline.


def _scan() -> tuple[dict[str, str], list[str]]:
    """Return the source path of each .py module with a .pxd, and the modules that lack a build."""
    typed, missing = {}, []
    folders = [("g3p", _ROOT)]
    for package, folder in folders:
        files = set(os.listdir(folder)) if os.path.isdir(folder) else set()
        for file in files:
            stem, _, suffix = file.partition(".")
            name = f"{package}.{stem}"
            if not suffix and stem and not stem.startswith("__"):
                folders.append((name, os.path.join(folder, file)))
            is_typed = suffix == "pxd" and f"{stem}.py" in files and name != _NEVER_COMPILED
            if is_typed:
                typed[name] = os.path.join(folder, f"{stem}.py")
            if is_typed or suffix == "pyx":
                missing += [] if files & {stem + s for s in EXTENSION_SUFFIXES} else [name]
    return typed, sorted(missing)


_TYPED, MISSING = _scan()


def is_compiled(package: str) -> bool:
    """Return whether every extension in the package was built."""
    return not any(name.startswith(f"{package}.") for name in MISSING)


class _SourceFinder:
    """An import hook that loads each typed module from its .py file, even if it was built."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in _TYPED:
            return None
        from importlib.util import spec_from_file_location  # This import comes through here too.

        return spec_from_file_location(
            name, _TYPED[name], loader=SourceFileLoader(name, _TYPED[name])
        )


def fall_back_if_incomplete() -> None:
    """Run all the typed modules interpreted, unless all of them were built."""
    if _TYPED.keys() & MISSING:
        sys.meta_path.insert(0, _SourceFinder())
