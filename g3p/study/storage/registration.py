"""Entering a plan in a study folder, beside what earlier and simultaneous commands asked for."""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

from g3p._core import stored_files
from g3p.errors import InputError
from g3p.runner.storage.folder import RUN
from g3p.study.plan.grid import Cell, Grid, join
from g3p.study.plan.inputs import Inputs
from g3p.study.storage.changes import Changes
from g3p.study.storage.folder import STUDY, STUDY_FILE, encode_grid, is_finished, read_grid
from g3p.study.storage.study_file import study_file

_LOCK = ".lock"
_COMMANDS = ".commands"  # A locked file for each command that is at work in the folder.
_POLL_SECONDS = 0.05


def reconcile(grid: Grid, folder: Path, replacing: bool) -> tuple[Grid, Grid, list[Cell]]:
    """The grid with the folders that its cells already have, the whole study, and what leaves it.

    An earlier cell that does not fit with the grid leaves if it has no result, or on request.
    """
    stored = _stored(folder)
    if stored is None:
        return grid, grid, []
    folders = {cell.key: cell.folder for cell in stored.cells}
    cells = [replace(cell, folder=folders.get(cell.key, cell.folder)) for cell in grid.cells]
    grid = replace(grid, cells=cells)
    changes = Changes(grid, stored.axes)
    kept: list[Cell] = []
    leaving: list[Cell] = []
    for cell in stored.cells:
        change = changes.since(cell)
        if change and not replacing and _has_results(cell, folder):
            raise InputError(
                f"holds runs that were made with {change}, and g3p does not mix results. Choose "
                "another --out, or add --replace to take such runs out of this study",
                folder,
            )
        (leaving if change else kept).append(cell)
    return grid, join([Grid(kept, stored.axes), grid]), leaving


@contextmanager
def entered(grid: Grid, inputs: Inputs, folder: Path, replacing: bool) -> Iterator[Grid]:
    """Add the grid to the folder's study, and count as at work there for a while."""
    with stored_files.writing(folder):
        (folder / _COMMANDS).mkdir(parents=True, exist_ok=True)
    with ExitStack() as at_work:
        with _wait_for_lock(folder / _LOCK):
            grid, whole, leaving = reconcile(grid, folder, replacing)
            if _others_at_work(folder) and leaving:
                raise InputError(
                    "another command is at work here with other settings. Wait for it, or choose "
                    "another --out",
                    folder,
                )
            _update(folder / STUDY, encode_grid(whole))
            inputs.copy_to(folder)
            _update(folder / STUDY_FILE, study_file(whole).encode(errors="backslashreplace"))
            presence = folder / _COMMANDS / os.urandom(8).hex()
            at_work.callback(remove, presence)
            at_work.enter_context(stored_files.lock(presence))
        yield grid


def try_lock(path: Path) -> IO[bytes] | None:
    """None if someone else has it."""
    try:
        return stored_files.lock(path)
    except InputError:
        return None


def remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _stored(folder: Path) -> Grid | None:
    if not os.path.lexists(folder):
        return None
    if not folder.is_dir():
        raise InputError("is not a folder", folder)
    with stored_files.reading(folder):
        names = set(os.listdir(folder)) - {_LOCK, _COMMANDS, STUDY + stored_files.PARTIAL}
    # Looked for after the listing: another command writes it before anything else.
    if os.path.exists(folder / STUDY):
        return read_grid(folder)
    if names:
        held = "holds a single run" if RUN in names else "is not empty, and holds no study"
        raise InputError(f"{held}: choose a new or an empty folder with --out", folder)
    return None


def _has_results(cell: Cell, folder: Path) -> bool:
    return any(is_finished(folder / cell.run_folder(seed)) for seed in cell.seeds)


def _wait_for_lock(path: Path) -> IO[bytes]:
    while (held := try_lock(path)) is None:
        time.sleep(_POLL_SECONDS)
    return held


def _others_at_work(folder: Path) -> bool:
    """Also clears away the files of commands that were killed."""
    found = False
    for presence in (folder / _COMMANDS).iterdir():
        if held := try_lock(presence):
            held.close()
            remove(presence)
        else:
            found = True
    return found


def _update(path: Path, content: bytes) -> None:
    with suppress(OSError):
        if path.read_bytes() == content:
            return
    stored_files.replace(path, content)
