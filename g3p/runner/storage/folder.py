"""Creating a run folder, and locking it while the run lasts."""

import errno
import os
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from g3p._core.stored_files import (
    PARTIAL,
    lock,
    partial_path,
    remove_quietly,
    retrying,
    write_through,
    writing,
)
from g3p.errors import InputError
from g3p.settings.schema import RUN_FILES

RUN = "run.json"
PROBLEM = "problem.json"
GRAMMAR = "grammar.bnf"
PROGRAM = "program.txt"
RESULT = "result.json"
SOLUTION = "solution"  # With the representation's suffix, as is the next.
AS_FOUND = "as-found"
DEFAULT_PARENT = Path("runs")
_STUDY_RUN = "runs/*/*/seed-*"
_LOCK = ".lock"
# In the order of removal: while the partial run.json is there, the others are known to be ours.
_INPUTS = (RUN, *RUN_FILES, GRAMMAR, PROBLEM, RUN + PARTIAL)
_MAX_NAME_LENGTH = 60


class Folder:
    """A run folder, locked against other runs until it is closed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = lock(path / _LOCK, is_needed=not _is_in_study(path))
        self._made_here = False

    @classmethod
    def create(cls, path: Path, files: Mapping[str, bytes]) -> "Folder":
        """Create a folder, or fill an empty one, with those files. One of them is `run.json`."""
        with writing(path):
            made_here = _create_atomically(path, files)
            if not made_here:
                _require_empty(path)
            folder = cls(path)
            folder._made_here = made_here
            if not made_here:
                folder._fill(files)
        return folder

    @classmethod
    def create_named(cls, parent: Path, name: str, files: Mapping[str, bytes]) -> "Folder":
        """Create a folder in `parent`, called after the name and the time."""
        safe = re.sub(r"[^\w+-]+", "-", name).strip("-")[:_MAX_NAME_LENGTH] or "run"
        stem = f"{safe}-{time.strftime('%Y%m%d-%H%M%S')}"
        paths = (parent / (f"{stem}-{number}" if number > 1 else stem) for number in count(1))
        with writing(parent):
            folder = cls(next(path for path in paths if _create_atomically(path, files)))
        folder._made_here = True
        return folder

    def close(self) -> None:
        self._lock.close()

    def remove_drafts(self) -> None:
        """Remove the files that a killed process was writing."""
        for draft in self.path.glob(f".*{PARTIAL}"):
            remove_quietly(draft)

    def discard(self) -> None:
        """Undo `create`, for a run that failed before it had anything to keep."""
        with suppress(OSError):
            _remove_inputs(self.path)
            self.close()
            retrying((self.path / _LOCK).unlink)
            if self._made_here:
                self.path.rmdir()

    def _fill(self, files: Mapping[str, bytes]) -> None:
        try:
            _require_empty(self.path)  # Again: another run may have come and gone before the lock.
            _remove_inputs(self.path)
            _write_inputs(self.path, files)
        except BaseException:
            self.close()
            raise


def lease_path(run: Path) -> Path:
    """Return the place of the lease that whoever makes a study's run holds meanwhile."""
    return run.with_name(f".{run.name}.lease")


@contextmanager
def apart_from_study(run: Path) -> Iterator[None]:
    """If the run is one of a study's, keep that study's commands off it for the block."""
    if not _is_in_study(run):
        yield
        return
    from g3p.runner.storage.lease import Lease

    lease = Lease.take(lease_path(run.resolve()))
    if lease is None:
        raise InputError("is in use by another run", run)
    with closing(lease):
        yield


def _is_in_study(run: Path) -> bool:
    return run.resolve().match(_STUDY_RUN)


def _create_atomically(path: Path, files: Mapping[str, bytes]) -> bool:
    """Make the folder in one step, so it never exists half made. False if the name is taken."""
    if os.path.lexists(path):
        return False
    if path.parent.is_file():
        raise NotADirectoryError(errno.ENOTDIR, f"{path.parent} is a file")
    draft = partial_path(path)
    draft.mkdir(parents=True)
    try:
        _write_inputs(draft, files)
        retrying(lambda: draft.rename(path))
    except OSError as error:
        if error.errno in (errno.EEXIST, errno.ENOTEMPTY):
            return False
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return True


def _write_inputs(path: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, and rename `run.json` into place last: its presence means all are."""
    write_through(path / (RUN + PARTIAL), files[RUN])
    for name, content in files.items():
        if name != RUN:
            (path / name).parent.mkdir(exist_ok=True)
            write_through(path / name, content)
    retrying(lambda: os.replace(path / (RUN + PARTIAL), path / RUN))


def _remove_inputs(path: Path) -> None:
    for name in _INPUTS:
        if name in RUN_FILES:  # Each such setting has a folder of copies.
            shutil.rmtree(path / name, ignore_errors=True)
        else:
            (path / name).unlink(missing_ok=True)


def _require_empty(path: Path) -> None:
    """Refuse a folder that holds anything but the half-written inputs of a killed run."""
    if not path.is_dir():
        raise InputError("is not a folder", path)
    names = set(os.listdir(path)) - {_LOCK}
    if RUN in names:
        raise InputError("already holds a run: resume it, or choose another folder", path)
    if names and not (RUN + PARTIAL in names and names <= set(_INPUTS)):
        raise InputError("is not empty: choose a new or an empty folder", path)
