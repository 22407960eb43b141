"""Which g3p this is: its version, which is raised whenever behavior changes, and its exact code."""

import os

__version__ = "0.4.0"

_PACKAGES = ("g3p", "g3p._grammars", "g3p._datasets")  # A checkout keeps the last two apart.
_SOURCES = ("py", "pyx", "pxd", "bnf", "csv")
_DIGITS = 12
_digest = ""


def code_digest() -> str:
    """Return a short digest of g3p's sources, built-in grammars and cases, as on the first call.

    A checkout and a wheel of one commit have the same, whatever the platform and the Python.
    """
    global _digest
    if not _digest:
        from hashlib import sha256

        total = sha256()
        for name, path in sorted(_source_files().items()):
            with open(path, "rb") as file:
                content = file.read().replace(b"\r\n", b"\n")
            total.update(f"{name} {len(content)}\n".encode() + content)
        _digest = total.hexdigest()[:_DIGITS]
    return _digest


def _source_files() -> dict[str, str]:
    """Return each file's path by its dotted name, without what builds and editors leave about."""
    from importlib.util import find_spec

    folders = [
        (package, folder)
        for package in _PACKAGES
        if (spec := find_spec(package))
        for folder in spec.submodule_search_locations or ()
    ]
    files = {}
    for package, folder in folders:
        for entry in os.scandir(folder):
            stem, _, suffix = entry.name.partition(".")
            if suffix in _SOURCES and stem:
                files[f"{package}.{entry.name}"] = entry.path
            elif not suffix and stem != "__pycache__" and entry.is_dir():
                folders.append((f"{package}.{stem}", entry.path))
    return files
