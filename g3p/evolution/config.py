"""Settings from a file: TOML, or PonyGE2's parameters."""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from g3p.errors import InputError
from g3p.evolution.settings import Settings, canonical, convert, moved, name_of
from g3p.textfiles import read_text


def settings_from(config: str | os.PathLike[str] | None, given: Mapping[str, Any]) -> Settings:
    """What is given wins over the file, and the file over the defaults."""
    chosen = canonical(given)
    stored = {} if config is None else read_config(Path(config), chosen)
    if "test" in chosen or "holdout" in chosen:  # Either replaces both: each gives test cases.
        stored = {name: stored[name] for name in stored if name not in ("test", "holdout")}
    return Settings.of({**stored, **chosen})


def read_config(path: Path, given: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The file's settings. Its relative paths start from the file's own folder."""
    from g3p.evolution.ponyge2 import is_parameters_file, read_parameters

    text = read_text(path)
    if is_parameters_file(text):
        return read_parameters(text, path, given or {})
    settings: dict[str, Any] = {}
    for key, value in _parse(text, path).items():
        try:
            name = name_of(key)
            if name in settings:
                raise InputError(f"{name} is given twice")
            settings[name] = convert(name, value)
        except InputError as error:
            raise InputError(error.cause, path, _line_of(key, text)) from None

    def beside(file: str) -> str:
        return str(path.parent / os.path.expanduser(file))

    return {name: moved(name, value, beside) for name, value in settings.items()}


def _parse(text: str, path: Path) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    try:
        table: dict[str, Any] = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause, *place = re.split(r" \(at line (\d+), column (\d+)\)$", str(error))
        line, column = (int(place[0]), int(place[1])) if place else (None, None)
        raise InputError(f"is not valid TOML: {cause}", path, line, column) from None
    return table


def _line_of(key: str, text: str) -> int | None:
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["' \t]*[=.\]]""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None
