"""Leases: mutual exclusion among the machines that share a folder, without file locks.

A lease is a folder that holds one file, which names its holder. It is taken by renaming such a
folder into place, which every file system does atomically, and refuses if a file is there. No two
holders' files have one name, so whoever removes a dead holder's cannot remove its successor's.

A holder is taken for dead once it has not touched its file for `EXPIRY_SECONDS`, or at once if it
was a process on this machine that has ended.
"""

import errno
import json
import math
import os
import platform
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from g3p._core.stored_files import partial_path, retrying, writing

RENEWAL_SECONDS = 10.0
EXPIRY_SECONDS = 60.0
_START_TIME_FIELD = 18  # In /proc/PID/stat, after the name and the state.


class Holder(NamedTuple):
    """The process that holds a lease."""

    host: str = ""
    machine: str = ""  # Equal for processes that can look up each other's ids.
    pid: int = 0
    started: str = ""  # Tells it from a later process with that id.


class Lease:
    """A lease that this process holds, and renews until it is closed."""

    def __init__(self, file: Path, on_loss: Callable[[], object] | None) -> None:
        self._file, self._on_loss = file, on_loss
        _RENEWER.add(self)

    @classmethod
    def take(cls, path: Path, on_loss: Callable[[], object] | None = None) -> "Lease | None":
        """Take the lease, or return None if a living process has it.

        If this process stalls until the lease has gone to another, a thread calls `on_loss`.
        """
        path, name, pid = path.absolute(), os.urandom(8).hex(), os.getpid()
        draft = partial_path(path)
        with writing(path.parent):
            # Waiting writes nothing. A negative age shows that this machine's clock is behind.
            if any(0 <= age < EXPIRY_SECONDS for _, _, age in _holders(path, time.time())):
                return None
            try:
                draft.mkdir(parents=True)
                holder = Holder(platform.node(), _machine(), pid, _start_of(pid) or "")
                (draft / name).write_text(json.dumps(holder), "ascii")
                _evict_dead(path, (draft / name).stat().st_mtime)  # The file system's own clock.
                retrying(lambda: os.rename(draft, path))
            except OSError as error:
                # NFS may repeat a rename that went through, and then report the draft missing.
                is_settled = error.errno in (errno.EEXIST, errno.ENOTEMPTY, errno.ENOENT)
                if not (is_settled and os.path.isdir(path.parent)):
                    raise
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return cls(path / name, on_loss) if os.path.exists(path / name) else None

    def close(self) -> None:
        _RENEWER.discard(self)
        with suppress(OSError):
            retrying(self._file.unlink)
            self._file.parent.rmdir()

    def renew(self) -> None:
        try:
            os.utime(self._file)
        except FileNotFoundError:
            if self._on_loss:
                self._on_loss()
        except OSError:
            pass  # The next renewal may get through.


def holder_of(path: Path) -> Holder | None:
    """Return the living holder of the lease, if it has one. This only reads."""
    return next((h for _, h, age in _holders(path, time.time()) if age < EXPIRY_SECONDS), None)


def _evict_dead(path: Path, now: float) -> None:
    for file, _, age in _holders(path, now):
        if age >= EXPIRY_SECONDS:
            with suppress(FileNotFoundError):
                retrying(file.unlink)
    with suppress(OSError):
        path.rmdir()  # Windows renames nothing over a folder, even an empty one.


def _holders(path: Path, now: float) -> list[tuple[Path, Holder, float]]:
    """Return each file in the lease, its holder, and the seconds since that was last seen alive."""
    found = []
    with suppress(FileNotFoundError, NotADirectoryError):
        for file in list(path.iterdir()):
            try:
                with open(file, "rb") as opened:  # Opening makes NFS fetch the time anew.
                    content, touched = opened.read(), os.fstat(opened.fileno()).st_mtime
            except OSError as error:
                if error.errno not in (errno.ENOENT, errno.ESTALE):
                    raise
                continue
            holder, age = Holder(), now - touched
            with suppress(ValueError, TypeError, OverflowError):  # A power cut can empty the file.
                holder = Holder(*json.loads(content))
                if holder.machine == _machine() and _start_of(holder.pid) not in (
                    "",
                    holder.started,
                ):
                    age = math.inf
            found.append((file, holder, age))
    return found


@cache
def _machine() -> str:
    """Return the host's name and, on Linux, what tells its boots and its containers apart."""
    parts = [platform.node()]
    with suppress(OSError):
        parts.append(Path("/proc/sys/kernel/random/boot_id").read_text("ascii").strip())
    with suppress(OSError):
        parts.append(os.readlink("/proc/self/ns/pid"))
    return " ".join(parts)


def _start_of(pid: int) -> str | None:
    """Return when a process started, None if it has ended, or "" if the system does not say."""
    if os.name != "posix":
        return ""
    try:
        os.kill(pid, 0)
        state, *fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
    except ProcessLookupError:
        return None
    except OSError:
        return ""
    return None if state == b"Z" else fields[_START_TIME_FIELD].decode()


class _Renewer:
    """One thread that renews all the leases of this process, and lasts while there are any."""

    def __init__(self) -> None:
        self._leases: set[Lease] = set()
        self._changed = threading.Condition()
        self._is_running = False

    def add(self, lease: Lease) -> None:
        with self._changed:
            self._leases.add(lease)
            if not self._is_running:
                threading.Thread(target=self._renew, name="g3p-leases", daemon=True).start()
                self._is_running = True

    def discard(self, lease: Lease) -> None:
        with self._changed:
            self._leases.discard(lease)
            if not self._leases:
                self._changed.notify()

    def _renew(self) -> None:
        while True:
            with self._changed:
                if self._changed.wait_for(lambda: not self._leases, RENEWAL_SECONDS):
                    self._is_running = False
                    return
                leases = list(self._leases)
            for lease in leases:
                with self._changed:  # A lease that is being closed must not seem lost.
                    if lease in self._leases:
                        lease.renew()


_RENEWER = _Renewer()
if hasattr(os, "register_at_fork"):  # A child has neither the thread nor the leases.
    os.register_at_fork(after_in_child=partial(_Renewer.__init__, _RENEWER))
