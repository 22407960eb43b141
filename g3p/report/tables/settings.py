"""The settings of runs, as tables and as the command that repeats one."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from os.path import basename
from typing import NamedTuple

from g3p._core.escaping import shell_command
from g3p.problems.measures import DEFAULT_TOLERANCE
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import ABOUT, Settings, applies, flag_of, map_paths, usual_preset
from g3p.study.plan.grid import MACHINE_SETTINGS, normalized


def setting_rows(record: RunRecord, without: Collection[str] = ()) -> dict[str, str]:
    """Return the run's settings as text, with files by name and without machine settings."""
    settings = normalized(record.settings)
    values = {name: map_paths(name, getattr(settings, name), basename) for name in ABOUT}
    return {
        name: _text(value)
        for name, value in (values | record.specs).items()
        if name not in (*MACHINE_SETTINGS, *without) and value not in (None, ())
        if applies(name, settings.system)
    }


class StudySettings(NamedTuple):
    """A study's settings, grouped by what their values depend on."""

    shared: dict[str, str]
    by_configuration: dict[str, dict[str, str]]
    by_problem: dict[str, dict[str, str]]


def group_settings(records: Mapping[tuple[str, str], RunRecord]) -> StudySettings:
    """Group the settings of one run from each (problem, configuration)."""
    rows = {key: setting_rows(record, ("seed", "problem")) for key, record in records.items()}
    grouped = StudySettings({}, {}, {})
    for name in (name for name in ABOUT if any(name in row for row in rows.values())):
        values = {key: row[name] for key, row in rows.items() if name in row}
        applicable = (key for key in rows if applies(name, records[key].settings.system))
        if len({rows[key].get(name) for key in applicable}) == 1:
            grouped.shared[name] = next(iter(values.values()))
            continue
        per_problem = {(problem, row.get(name)) for (problem, _), row in rows.items()}
        depends_on_problem = len(per_problem) == len(dict(per_problem))
        groups = grouped.by_problem if depends_on_problem else grouped.by_configuration
        found: dict[str, dict[str, None]] = {}
        for (problem, label), value in values.items():
            found.setdefault(problem if depends_on_problem else label, {})[value] = None
        for owner, texts in found.items():
            groups.setdefault(owner, {})[name] = " or ".join(texts)
    return grouped


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def command(record: RunRecord) -> str | None:
    """Return the command that repeats the run, or None if it was given Python objects."""
    if record.objects:
        return None
    settings = normalized(record.settings)
    if settings.tolerance == (record.problem().tolerance or DEFAULT_TOLERANCE):
        settings = replace(settings, tolerance=None)
    defaults = Settings.of({"system": settings.system, "preset": settings.preset})
    words = ["g3p", "run", *([settings.problem] if settings.problem else [])]
    for name in (name for name in ABOUT if name not in ("problem", *MACHINE_SETTINGS)):
        value, flag = record.specs.get(name, getattr(settings, name)), flag_of(name)
        usual = usual_preset(vars(settings)) if name == "preset" else getattr(Settings, name)
        if value == getattr(defaults, name) == usual:
            continue
        if isinstance(value, bool):
            words.append(flag if value else flag.replace("--", "--no-"))
        elif value is not None:
            words += [f"{flag}={item}" for item in (value if isinstance(value, tuple) else [value])]
    return shell_command(words)
