"""Settings from a file: TOML, or PonyGE2's parameters."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from g3p._core.textfiles import read_text
from g3p.errors import G3PWarning, InputError, located
from g3p.settings.schema import ABOUT, canonical, convert, map_paths, setting_named

_FLAGS_ONLY = ("out", "json", "config", "no-progress")
# Why a line may not be TOML, which its parser does not say.
_SYNTAX_HINTS = (
    (r"[\u00a0\u2000-\u200f\u202f\u3000]", "The line has a no-break or other unusual space."),
    (r"[\u2018-\u201e]", "The line has curly quotes."),
    (r'=[\s\[]*"[^"]*\\', "Write a path with backslashes in single quotes."),
    (r"=\s*\d+[, .']\d", "Write numbers as in 1000 and 0.5."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*[^\W\d]", "Write text in quotes."),
    (r"^[^=]*$", "A setting is written as name = value, and a comment starts with #."),
)


def merged(config: str | os.PathLike[str] | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """Merge the settings: what is given wins over the file, and the file over the defaults."""
    chosen = canonical(given)
    stored = {} if config is None else read_config(Path(config), chosen)
    if "test" in chosen or "holdout" in chosen:  # Either replaces both: each gives test cases.
        stored = {name: stored[name] for name in stored if name not in ("test", "holdout")}
    return {**stored, **chosen}


def read_config(path: Path, given: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Return the file's settings. Its relative paths start from the file's own folder."""
    from g3p.settings.ponyge2 import is_parameters_file, read_parameters

    text = read_text(path)
    if is_parameters_file(text):
        return read_parameters(text, path, given)
    settings = _read_toml(text, path)
    if not settings:
        warnings.warn(located("this file holds no settings", path), G3PWarning, stacklevel=1)

    def beside(file: str) -> str:
        return str(path.parent / os.path.expanduser(file))

    return {name: map_paths(name, value, beside) for name, value in settings.items()}


def _read_toml(text: str, path: Path) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    as_written = parse_toml(text, path, str)
    for key, value in parse_toml(text, path).items():
        try:
            name = _setting(key, value)
            if name in settings:
                raise InputError(f"{name} is given twice")
            settings[name] = convert(name, value)
            if isinstance(value, float):  # Only its text shows that 1.000 may not be meant as 1.
                convert(name, as_written[key])
        except InputError as error:
            raise InputError(error.cause, path, line_of_key(key, text)) from None
    return settings


def _setting(key: str, value: object) -> str:
    if key in _FLAGS_ONLY:
        raise InputError(f"{key} is not a setting: give --{key} on the command line")
    if isinstance(value, dict) and key not in ABOUT and value.keys() & ABOUT.keys():
        raise InputError(f"settings go at the top of the file, not in a table such as [{key}]")
    return setting_named(key)


def parse_toml(text: str, path: Path, floats: Callable[[str], object] = float) -> dict[str, Any]:
    """Return the file's table, with each float made from its text by `floats`."""
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    try:
        table: dict[str, Any] = tomllib.loads(text, parse_float=floats)
    except (ValueError, RecursionError) as error:
        cause, *place = re.split(r" \(at line (\d+), column (\d+)\)$", str(error))
        line, column = (int(place[0]), int(place[1])) if place else (None, None)
        hint = _hint(text.split("\n")[line - 1 if line else -1])
        raise InputError(f"is not valid TOML: {cause}.{hint}", path, line, column) from None
    return table


def _hint(line: str) -> str:
    return next((f" {hint}" for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line)), "")


def line_of_key(key: str, text: str) -> int | None:
    """Return the first line of a TOML text that sets the key, or opens a table of that name."""
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["' \t]*[=.\]]""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None
