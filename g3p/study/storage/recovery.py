"""Finding a study's grid, even if its study.json is damaged or gone."""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from g3p._core.escaping import shell_command
from g3p._core.stored_files import DamagedError
from g3p.errors import G3PWarning, InputError, counted
from g3p.runner.storage.folder import RESULT
from g3p.settings.schema import Settings
from g3p.study.plan.grid import RUNS_FOLDER, Grid
from g3p.study.storage.folder import STUDY_COPY, STUDY_JSON, STUDY_TOML, read_grid
from g3p.study.storage.study_file import HEADING

_CODE_FILES = ("plugins", "helpers", "errors", "evaluator")


def holds_study(folder: Path) -> bool:
    if os.path.exists(folder / STUDY_JSON) or os.path.exists(folder / STUDY_COPY):
        return True
    with suppress(OSError):
        return (folder / STUDY_TOML).read_bytes().startswith(HEADING.encode())
    return False


def study_grid(folder: Path, *, may_run_code: bool = False, warn: bool = True) -> Grid:
    """Return the grid of a folder that `holds_study`. This only reads.

    In place of a lost study.json, its copy serves. Without that too, study.toml is planned anew,
    which imports the study's own code, and so needs `may_run_code` if it has any.
    """
    fault = "is missing"
    if os.path.exists(folder / STUDY_JSON):
        try:
            return read_grid(folder / STUDY_JSON)
        except DamagedError as error:
            fault = error.cause.rstrip(".")
    try:
        grid, note = read_grid(folder / STUDY_COPY), f"its copy, {STUDY_COPY}"
    except InputError:
        try:
            grid = _with_found_folders(_planned_anew(folder, may_run_code), folder)
        except InputError as error:
            raise InputError(
                f"{fault}, and was not rebuilt: {error}", folder / STUDY_JSON
            ) from None
        note = f"{STUDY_TOML} and the run folders{_left_out(grid, folder)}"
    if warn:
        message = f"{folder / STUDY_JSON} {fault}, so the study is rebuilt from {note}"
        warnings.warn(message, G3PWarning, stacklevel=1)
    return grid


def _planned_anew(folder: Path, may_run_code: bool) -> Grid:
    from g3p.study.plan.definition import define
    from g3p.study.plan.planning import plan_for

    definition = define([folder / STUDY_TOML], {}, None)
    variants = (*definition.problems, *definition.configurations)
    if not may_run_code and any(_names_code(variant.settings) for variant in variants):
        command = shell_command(["g3p", "compare", str(folder / STUDY_TOML), "--out", str(folder)])
        raise InputError(f"that would run the study's own code. If you trust it: {command}")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The study's own command has shown these.
        return plan_for(definition).grid


def _names_code(settings: Mapping[str, Any]) -> bool:
    given = [name for name in _CODE_FILES if name in settings]
    return any(Settings.of({name: settings[name]}).files([name]) for name in given)


def _with_found_folders(grid: Grid, folder: Path) -> Grid:
    """Give each cell the folder whose name ends with its key, whatever its problem was called."""
    found = {
        path.name.rpartition("-")[2]: path.relative_to(folder).as_posix()
        for path in sorted(folder.glob(f"{RUNS_FOLDER}/*/*"))
    }
    cells = [replace(cell, folder=found.get(cell.key, cell.folder)) for cell in grid.cells]
    return replace(grid, cells=cells)


def _left_out(grid: Grid, folder: Path) -> str:
    known = {folder / cell.folder for cell in grid.cells}
    results = folder.glob(f"{RUNS_FOLDER}/*/*/*/{RESULT}")
    others = sorted(path.parent for path in results if path.parent.parent not in known)
    if not others:
        return ""
    return (
        f". That leaves out {counted(len(others), 'finished run')} with other settings, such as "
        f"{others[0]}. g3p report reads their folders if you name them"
    )
