"""A run's settings, as a table and as the command that repeats it."""

import shlex
from collections.abc import Collection

from g3p.evolution.records import RunRecord
from g3p.evolution.settings import ABOUT, Settings, flag_of
from g3p.study.cells import MACHINE


def setting_rows(record: RunRecord, without: Collection[str] = ()) -> dict[str, str]:
    values = {name: getattr(record.settings, name) for name in ABOUT} | record.specs
    return {
        name: setting_text(value)
        for name, value in values.items()
        if name not in (*MACHINE, *without) and value not in (None, ())
    }


def setting_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def command(record: RunRecord) -> str | None:
    """With what differs from the defaults. None if a strategy came as a Python object."""
    if record.objects:
        return None
    settings = record.settings
    defaults = Settings.of({"system": settings.system, "preset": settings.preset})
    words = ["g3p", "run", *([settings.problem] if settings.problem else [])]
    for name in (name for name in ABOUT if name not in ("problem", *MACHINE)):
        value, flag = record.specs.get(name, getattr(settings, name)), flag_of(name)
        if value == getattr(defaults, name) == getattr(Settings, name):
            continue
        if isinstance(value, bool):
            words.append(flag if value else flag.replace("--", "--no-"))
        elif value is not None:
            words += [f"{flag}={item}" for item in (value if isinstance(value, tuple) else [value])]
    return shlex.join(words)
