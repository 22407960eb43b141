"""Registering a plan in a study folder, beside those of earlier and concurrent commands."""

import os
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from g3p._core import stored_files
from g3p.errors import InputError
from g3p.runner.storage.folder import RUN
from g3p.runner.storage.lease import Holder, Lease, holder_of
from g3p.study.plan.grid import Cell, Grid, merge_grids
from g3p.study.plan.inputs import InputFiles
from g3p.study.storage.changes import Changes
from g3p.study.storage.folder import STUDY_COPY, STUDY_JSON, STUDY_TOML, encode_grid, is_finished
from g3p.study.storage.recovery import holds_study, study_grid
from g3p.study.storage.study_file import study_file

_COMMANDS = ".commands"  # A lease for each command that is active in the folder.
_REGISTERING = "registering"  # Among them, the lease of the one that may write the study's files.
_OLD_LOCK = ".lock"
_POLL_SECONDS, _MAX_POLL_SECONDS = 0.02, 1.0


def reconcile(
    grid: Grid, folder: Path, replace_changed: bool, *, warn: bool = True
) -> tuple[Grid, Grid, list[Cell]]:
    """Compare a grid with the folder's stored one, without writing anything.

    Returns the grid with the folders that its cells already have, its merge with the stored grid,
    and the stored cells that conflict with it and are dropped. Dropping a cell that has results
    is an error unless `replace_changed` is set. With `warn`, a lost study.json gets a warning.
    """
    stored = _stored_grid(folder, warn)
    if stored is None:
        return grid, grid, []
    folders = {cell.key: cell.folder for cell in stored.cells}
    cells = [replace(cell, folder=folders.get(cell.key, cell.folder)) for cell in grid.cells]
    grid = replace(grid, cells=cells)
    changes = Changes(grid, stored.axes)
    kept: list[Cell] = []
    dropped: list[Cell] = []
    for cell in stored.cells:
        change = changes.since(cell)
        if change and not replace_changed and _has_results(cell, folder):
            raise InputError(
                f"holds runs that were made with {change}. g3p does not mix results. Choose "
                "another --out, or add --replace to take such runs out of this study",
                folder,
            )
        (dropped if change else kept).append(cell)
    return grid, merge_grids([Grid(kept, stored.axes), grid]), dropped


@contextmanager
def registered(
    grid: Grid, inputs: InputFiles, folder: Path, replace_changed: bool
) -> Iterator[Grid]:
    """Add the grid and its inputs to the folder, and mark this command active for the block."""
    with stored_files.writing(folder):
        (folder / _COMMANDS).mkdir(parents=True, exist_ok=True)
    with ExitStack() as cleanup:
        with closing(_wait_for(folder / _COMMANDS / _REGISTERING)):
            grid, folder_grid, dropped = reconcile(grid, folder, replace_changed, warn=False)
            if _others_active(folder) and dropped:
                raise InputError(
                    "another command is at work here with other settings. Wait for it, or choose "
                    "another --out",
                    folder,
                )
            content = encode_grid(folder_grid)
            for name in (STUDY_JSON, STUDY_COPY):
                _write_if_changed(folder / name, content)
            inputs.copy_to(folder)
            _write_if_changed(
                folder / STUDY_TOML, study_file(folder_grid).encode(errors="backslashreplace")
            )
            cleanup.enter_context(closing(_wait_for(folder / _COMMANDS / os.urandom(8).hex())))
        yield grid


def active_commands(folder: Path) -> list[Holder]:
    """Return the commands that are at work in the folder. This only reads."""
    with stored_files.reading(folder):
        return [holder for path in _command_leases(folder) if (holder := holder_of(path))]


def _stored_grid(folder: Path, warn: bool) -> Grid | None:
    """Return the folder's grid, or None if it is new or empty. Any other folder is an error."""
    if not os.path.lexists(folder):
        return None
    if not folder.is_dir():
        raise InputError("is not a folder", folder)
    with stored_files.reading(folder):
        names = set(os.listdir(folder)) - {_OLD_LOCK, _COMMANDS}
    names = {name for name in names if not name.endswith(stored_files.PARTIAL)}
    # Looked for after the listing: another command writes study.json before anything else.
    if holds_study(folder):
        return study_grid(folder, may_run_code=True, warn=warn)
    if names:
        held = "holds a single run" if RUN in names else "is not empty, and holds no study"
        raise InputError(f"{held}: choose a new or an empty folder with --out", folder)
    return None


def _has_results(cell: Cell, folder: Path) -> bool:
    return any(is_finished(folder / cell.run_folder(seed)) for seed in cell.seeds)


def _wait_for(path: Path) -> Lease:
    """Take the lease once it is free. A thousand shards that wait must not swamp the disk."""
    seconds = _POLL_SECONDS
    while (lease := Lease.take(path)) is None:
        time.sleep(seconds * random.SystemRandom().random())
        seconds = min(2 * seconds, _MAX_POLL_SECONDS)
    return lease


def _others_active(folder: Path) -> bool:
    """Return whether another command is active here, and remove the leases of killed ones."""
    for path in _command_leases(folder):
        if (lease := Lease.take(path)) is None:
            return True
        lease.close()
    return False


def _command_leases(folder: Path) -> list[Path]:
    return [path for path in (folder / _COMMANDS).glob("[0-9a-f]*") if path.is_dir()]


def _write_if_changed(path: Path, content: bytes) -> None:
    with suppress(OSError):
        if path.read_bytes() == content:
            return
    with stored_files.writing(path):
        path.parent.mkdir(exist_ok=True)
    stored_files.replace(path, content)
