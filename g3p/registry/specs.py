"""SPECs: `name` or `name:key=value,...`. A value with a comma in it goes in double quotes."""

import dataclasses
import re
from typing import Any

from g3p.errors import InputError, did_you_mean
from g3p.registry.decorators import id_of
from g3p.registry.options import default_of, options_of, read_value, write_value

_SETTING = re.compile(r'\s*([^=,\s]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^,"\s][^,]*?)\s*(?:,|\Z)')


def parse_spec(spec: str) -> tuple[str, dict[str, str]]:
    """Return the name, and the text of each option given."""
    name, _, rest = spec.strip().partition(":")
    if not name or "=" in name:
        raise InputError(f"{spec!r} is not a SPEC: write name or name:key=value,key=value")
    settings: dict[str, str] = {}
    while rest:
        setting = _SETTING.match(rest)
        if not setting:
            raise InputError(f"{spec!r} is not a SPEC: expected key=value at {rest!r}")
        key, text = setting.groups()
        if key in settings:
            raise InputError(f"{spec!r} gives {key} twice")
        settings[key] = text
        rest = rest[setting.end() :]
    return name.strip(), settings


def read_options(cls: type, settings: dict[str, str]) -> dict[str, Any]:
    """Return the constructor's arguments for those settings."""
    options = options_of(cls)
    for key in settings:
        if key not in options:
            raise InputError(f"there is no option {key!r}.{_help_with_options(cls, key)}")
    for key, option in options.items():
        if key not in settings and default_of(option) is dataclasses.MISSING:
            raise InputError(f"{key} has no default: add {key}=... to the SPEC")
    return {key: read_value(cls, options[key], text) for key, text in settings.items()}


def _help_with_options(cls: type, key: str) -> str:
    if options := options_of(cls):
        return f"{did_you_mean(key, options)} Its options are {', '.join(options)}."
    if dataclasses.is_dataclass(cls):
        return " It takes no options."
    return " Options are the fields of a dataclass, and this class is not one."


def strategy_name(strategy: object) -> str:
    """Return the name that its decorator gave it, or else its class's name."""
    strategy_id = id_of(type(strategy))
    return strategy_id.name if strategy_id else type(strategy).__name__


def spec_of(strategy: object) -> str:
    """Return the SPEC with every option spelled out. It rebuilds any registered strategy."""
    settings = ",".join(
        f"{key}={write_value(getattr(strategy, key))}" for key in options_of(type(strategy))
    )
    return f"{strategy_name(strategy)}:{settings}" if settings else strategy_name(strategy)
