"""Atomic writes, versioned JSON records and locks, for the files of runs and studies."""

import errno
import json
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from types import UnionType
from typing import IO, Any, TypeVar, get_args, get_origin

from g3p.errors import G3PError, G3PWarning, InputError

FORMAT = 1
PARTIAL = ".partial"
# What code raises on stored data of the wrong shape.
_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
_RETRY_SECONDS = (0.01, 0.03, 0.1, 0.3, 0.6)
_Result = TypeVar("_Result")


class StorageError(G3PError):
    """A run folder cannot be written."""


class DamagedError(InputError):
    """A stored file does not hold what g3p wrote."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn an OSError in the block into a StorageError that names the path."""
    try:
        yield
    except OSError as error:
        raise StorageError(f"{path}: cannot be written: {error.strerror or error}") from None


@contextmanager
def reading(path: Path, advice: str = "") -> Iterator[None]:
    """Turn a failure to read or interpret the file into an InputError, ending with `advice`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}.{advice}", path) from None
    except _MALFORMED as error:
        if isinstance(error, InputError) and error.path is not None:
            raise
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise DamagedError(f"is damaged: {cause}.{advice}", path) from None


def retrying(action: Callable[[], _Result]) -> _Result:
    """Do something to a file, with brief retries: on Windows, a virus scanner may have it open."""
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            return action()
        time.sleep(seconds)
    return action()


def write_through(path: Path, content: bytes, mode: str = "wb", start: int = 0) -> None:
    """Write the content from that offset on, and return only once it is on the disk."""
    with retrying(lambda: open(path, mode)) as file:
        file.seek(start)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def partial_path(path: Path) -> Path:
    """Return a hidden name beside the path for its draft, which no other writer will choose."""
    return path.with_name(f".{os.urandom(8).hex()}{PARTIAL}")


def replace(path: Path, content: bytes) -> None:
    """Replace the file atomically: whatever crashes or writes too, it holds one whole content."""
    partial = partial_path(path)
    with writing(path):
        try:
            write_through(partial, content)
            retrying(lambda: os.replace(partial, path))
        finally:
            remove_quietly(partial)


def remove_quietly(path: Path) -> None:
    with suppress(OSError):
        retrying(path.unlink)


def encode(record: dict[str, Any], indent: int | None = 2) -> bytes:
    """Return the record as JSON, with the format's version added."""
    return json.dumps({"format": FORMAT, **record}, indent=indent).encode() + b"\n"


def decode(content: bytes, path: Path) -> dict[str, Any]:
    """Parse what `encode` made, check the format's version, and return the rest."""
    record: dict[str, Any] = {**json.loads(content)}
    version = record.pop("format")
    if type(version) is not int or version < 1:
        raise ValueError(f"its format is {version!r}")
    if version > FORMAT:
        raise InputError(
            f"has format {version}, and this g3p reads up to format {FORMAT}: upgrade g3p", path
        )
    return record


def require_types(kind: type, record: dict[str, Any]) -> dict[str, Any]:
    """Return the record's values for the fields of the dataclass `kind`, checking their types.

    Other keys, which a later version may have added, are left out. A field whose default is None
    may be missing, since an earlier version may have lacked it.
    """
    record = {item.name: None for item in fields(kind) if item.default is None} | record
    for item in fields(kind):
        choices: Any = get_args(item.type) if isinstance(item.type, UnionType) else (item.type,)
        if not isinstance(record[item.name], tuple(get_origin(c) or c for c in choices)):
            raise ValueError(f"{item.name} cannot be {record[item.name]!r}")
    return {item.name: record[item.name] for item in fields(kind)}


def lock(path: Path, *, is_needed: bool = True) -> IO[bytes]:
    """Open and lock a file. The lock lasts until the file is closed or this process ends.

    Some cluster file systems have no locks. That gets a warning if the lock `is_needed`.
    """
    with writing(path.parent):
        file = retrying(lambda: open(path, "ab"))  # noqa: SIM115
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            file.close()
            raise InputError("is in use by another run", path.parent) from None
        if is_needed:
            warnings.warn(
                f"{path.parent} cannot be locked ({error.strerror}), so start no second run on it",
                G3PWarning,
                stacklevel=1,
            )
    return file


def consecutive_spans(numbers: Iterable[int]) -> list[list[int]]:
    """Return `[first, last]` for each stretch of consecutive numbers: 3 7 8 9 gives 3-3 and 7-9."""
    spans: list[list[int]] = []
    for number in numbers:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return spans
