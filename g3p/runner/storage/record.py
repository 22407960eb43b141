"""A run folder's record of its inputs, and reading a run folder."""

import hashlib
import os
import platform
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from g3p._core.arrays import Indices
from g3p._core.stored_files import decode, encode, reading, require_types
from g3p._version import __version__, code_digest
from g3p.errors import InputError
from g3p.evolution.statistics import Statistics
from g3p.problems import Problem
from g3p.runner.result import Result
from g3p.runner.storage import history
from g3p.runner.storage.folder import GRAMMAR, PROBLEM, RESULT, RUN
from g3p.settings.schema import PROBLEM_FILES, RUN_FILES, Settings, map_paths

IN_MEMORY = "<memory>"  # In place of a path.
UNRECORDED = "unrecorded"
VERSION_SEPARATOR = ", "
Versions: TypeAlias = dict[str, str]
_RESULT_FIELDS = {
    "g3p": "g3p_version",
    "code": "code_digest",
    "python": "python_version",
    "numpy": "numpy_version",
}


def versions() -> Versions:
    """Return what this process makes runs with."""
    libraries = {"numpy": np.__version__, "python": platform.python_version()}
    return {"g3p": __version__, "code": code_digest(), **libraries}


def version_fields(used: Sequence[Versions]) -> dict[str, Any]:
    """Return the fields of a `Result` that say what made the run, from its start to its end."""
    return {
        field: VERSION_SEPARATOR.join(dict.fromkeys(str(v.get(name, UNRECORDED)) for v in used))
        for name, field in _RESULT_FIELDS.items()
        if any(name in each for each in used)
    }


def input_files(
    problem: Problem,
    settings: Settings,
    specs: Mapping[str, str],
    objects: list[str],
    read: Callable[[str], str],
) -> dict[str, bytes]:
    """Return all that a run needs in order to start again, by file name.

    `objects` names the settings that came from Python, and that their `specs` do not rebuild.
    `read` gives the text of a file that a setting names.
    """
    files = {PROBLEM: encode(problem.to_record(), indent=None)}
    if problem.grammar is not None:
        files[GRAMMAR] = problem.grammar.encode()
    for name in RUN_FILES:
        originals = {Path(path).resolve(): path for path in settings.files([name])}
        for number, path in enumerate(originals.values(), 1):
            files[f"{name}/{number}-{Path(path).name}"] = read(path).encode()
    stored = {setting.name: getattr(settings, setting.name) for setting in fields(settings)}
    stored |= {kind: spec for kind, spec in specs.items() if not isinstance(stored[kind], str)}
    if "errors" in objects:  # Its name alone could be taken for a built-in measure's.
        stored["errors"] = f"{IN_MEMORY}:{specs['errors']}"
    for name in PROBLEM_FILES:
        stored[name] = stored[name] if stored[name] is None or settings.files([name]) else IN_MEMORY
    record = {
        "settings": stored,
        "specs": specs,
        "objects": objects,
        "versions": versions(),
        "digests": problem.digests(),
        "files": {name: _digest(content) for name, content in files.items()},
    }
    return {RUN: encode(record), **files}


@dataclass(frozen=True)
class RunRecord:
    """A run folder, finished or not. Reading takes no lock and runs no plug-in."""

    path: Path
    settings: Settings  # With the seed and the error measure settled, and the paths as given.
    specs: dict[str, str]  # Each strategy's, with every option spelled out, and functions' names.
    objects: list[str]
    versions: dict[str, str]  # Those that it began with.
    digests: dict[str, str]  # Of the problem's parts.
    files: dict[str, str]  # The digests of the copies of the inputs.
    later_versions: list[dict[str, str]] | None = None  # Those that it was resumed under.

    @classmethod
    def read(cls, folder: str | os.PathLike[str]) -> "RunRecord":
        path = Path(folder)
        if not os.path.isdir(path):
            raise InputError("there is no such folder", path)
        with reading(path / RUN):
            if not (path / RUN).exists():
                raise InputError(f"is not a run folder, as it has no {RUN}", path)
            record = decode((path / RUN).read_bytes(), path / RUN)
            settings = Settings(**record["settings"])
            if settings.seed is None:
                raise KeyError("seed")
            if not all(isinstance(each, dict) for each in record.get("later_versions") or ()):
                raise ValueError(f"later_versions cannot be {record['later_versions']!r}")
            return cls(**require_types(cls, {**record, "path": path, "settings": settings}))

    @property
    def all_versions(self) -> list[Versions]:
        return [self.versions, *(self.later_versions or ())]

    def problem(self) -> Problem:
        with reading(self.path / PROBLEM):
            return Problem.from_record(decode(self._input(PROBLEM), self.path / PROBLEM))

    def result(self) -> Result | None:
        """Return the stored result, or None if the run has not finished."""
        path = self.path / RESULT
        with reading(path, f" Delete {RESULT}, and resuming writes it again."):
            if not path.exists():
                return None
            record = decode(path.read_bytes(), path)
            return Result(**require_types(Result, {**record, "folder": self.path}))

    def statistics(self) -> Iterator[Statistics]:
        """Yield a row for each generation, up to the last checkpoint or a little further."""
        return history.read_statistics(self.path)

    def samples(self) -> Iterator[Indices]:
        """Yield each generation's case numbers, in ascending order."""
        return history.read_samples(self.path)

    def settings_to_resume(self) -> Settings:
        """Return the settings, naming the folder's copies of the user's files. Check each copy."""
        for name in self.files:
            self._input(name)
        with reading(self.path / RUN):
            copies = {name: self._copies(name) for name in RUN_FILES if name not in self.objects}
        return replace(self.settings, **copies)

    def files_with(self, lengths: Mapping[str, Any], used: Sequence[Versions]) -> dict[str, bytes]:
        """Return the input files of the same run with other limits on its length."""
        inputs = {name: self._input(name) for name in self.files}
        return {RUN: self.amended(lengths, used), **inputs}

    def amended(self, settings: Mapping[str, Any], used: Sequence[Versions]) -> bytes:
        """Return run.json with those changes, for a run that is the work of those versions."""
        with reading(self.path / RUN):
            record = decode((self.path / RUN).read_bytes(), self.path / RUN)
        record["settings"] |= settings
        record["versions"], *later = used
        record.pop("later_versions", None)
        return encode(record | ({"later_versions": later} if later else {}))

    def _copies(self, setting: str) -> Any:
        """Return the setting's value with the folder's copies in place of its paths."""
        copies = [str(self.path / name) for name in self.files if name.startswith(f"{setting}/")]
        value = getattr(self.settings, setting)
        return (
            copies if isinstance(value, tuple) else map_paths(setting, value, lambda _: copies[0])
        )

    def _input(self, name: str) -> bytes:
        with reading(self.path / name):
            content = (self.path / name).read_bytes()
        if _digest(content) != self.files[name]:
            raise InputError(
                "has changed since the run began: put it back as it was, or start a new run",
                self.path / name,
            )
        return content


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
