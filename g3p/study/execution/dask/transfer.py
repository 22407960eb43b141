"""Copying files between machines: whole, or as what a run's folder has gained."""

import os
import shutil
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from g3p._core.stored_files import (
    PARTIAL,
    partial_path,
    reading,
    replace,
    retrying,
    write_through,
    writing,
)
from g3p.errors import G3PError
from g3p.runner.storage.checkpoint import CHECKPOINT
from g3p.runner.storage.folder import RESULT

# By relative path: how many bytes of the file the receiver has already, and the rest, compressed.
Files: TypeAlias = Mapping[str, tuple[int, bytes]]
Changes: TypeAlias = Mapping[str, Any]  # `files`, and whether they are the `whole` folder.
_QUICKEST = 1


def pack(paths: Iterable[Path], root: Path) -> Files:
    files = {}
    for path in paths:
        with reading(path):
            files[path.relative_to(root).as_posix()] = _part(path.read_bytes(), 0)
    return files


def pack_run(folder: Path) -> Files:
    """Return what an unfinished run needs to go on elsewhere: nothing, without a checkpoint."""
    has_checkpoint = (folder / CHECKPOINT).exists()
    return pack((folder / name for name in _names(folder, False) if has_checkpoint), folder)


def unpack(files: Files, folder: Path) -> None:
    """Write the files, each after those that it vouches for, so that any moment may be the last."""
    for name in sorted(files, key=_rank):
        path, (kept, rest) = folder / name, files[name]
        if not Path(os.path.normpath(path)).is_relative_to(os.path.normpath(folder)):
            raise G3PError(f"the cluster sent the file {name!r}, which is outside {folder}")
        with writing(path):
            if kept:
                write_through(path, zlib.decompress(rest), "r+b", kept)
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                replace(path, zlib.decompress(rest))


def apply(changes: Changes, folder: Path) -> None:
    """Bring this copy of a run's folder up to date. A whole one appears in a single step."""
    if not changes["whole"]:
        unpack(changes["files"], folder)
    elif changes["files"]:
        draft = partial_path(folder)
        try:
            unpack(changes["files"], draft)
            shutil.rmtree(folder, ignore_errors=True)
            with writing(folder):
                retrying(lambda: os.rename(draft, folder))
        finally:
            shutil.rmtree(draft, ignore_errors=True)


class Tracker:
    """Follows a run's folder as the run writes it. What it holds at first needs no sending."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._stamp = self._checkpoint_stamp()
        self._sent = _checksums(self._read(False))

    def new_checkpoint(self) -> Changes | None:
        """Return the changes if the run has saved a checkpoint since the last call."""
        if (stamp := self._checkpoint_stamp()) in (None, self._stamp):
            return None
        with suppress(OSError):  # The run is just replacing its files, so the next call will do.
            changes, self._stamp = self._changes(self._read(False)), stamp
            return changes
        return None

    def rest(self) -> Changes:
        """Return the last changes, once the run has ended."""
        return self._changes(self._read(True))

    def _changes(self, contents: dict[str, bytes]) -> Changes:
        is_whole = not self._sent or not self._sent.keys() <= contents.keys()
        files = {}
        for name, content in contents.items():
            sent = None if is_whole else self._sent.get(name)
            if sent is None or _checksum(content[: sent[0]]) != sent:
                files[name] = _part(content, 0)
            elif len(content) > sent[0]:
                files[name] = _part(content, sent[0])
        self._sent = _checksums(contents)
        return {"whole": is_whole, "files": files}

    def _read(self, has_ended: bool) -> dict[str, bytes]:
        """Read the checkpoint before the history, which only grows, so is never behind it."""
        names = sorted(_names(self._folder, has_ended), key=_rank, reverse=True)
        return {name: (self._folder / name).read_bytes() for name in names}

    def _checkpoint_stamp(self) -> tuple[int, ...] | None:
        with suppress(OSError):
            status = (self._folder / CHECKPOINT).stat()
            return status.st_mtime_ns, status.st_ino, status.st_size
        return None


def _names(folder: Path, has_ended: bool) -> list[str]:
    """List a run's files. Its result goes only with its outcome, and its lock only once free."""
    paths = (path for path in folder.rglob("*") if path.suffix != PARTIAL and path.is_file())
    names = (path.relative_to(folder).as_posix() for path in paths)
    return [name for name in names if has_ended or not (name == RESULT or name.startswith("."))]


def _rank(name: str) -> int:
    return {CHECKPOINT: 1, RESULT: 2}.get(name, 0)


def _part(content: bytes, kept: int) -> tuple[int, bytes]:
    return kept, zlib.compress(content[kept:], _QUICKEST)


def _checksum(content: bytes) -> tuple[int, int]:
    return len(content), zlib.crc32(content)


def _checksums(contents: dict[str, bytes]) -> dict[str, tuple[int, int]]:
    return {name: _checksum(content) for name, content in contents.items()}
