"""What a Dask worker does for a study. Inputs arrive, and run folders leave, as zip archives.

Each run has a process of its own, so one that dies does not cost the worker its other runs.
"""

import io
import json
import tempfile
import threading
import zipfile
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from g3p._core.stored_files import write_through
from g3p.errors import InputError
from g3p.study.execution.jobs import TICK_SECONDS, Job
from g3p.study.execution.processes import Worker


def run_remotely(job: str, *inputs: bytes) -> tuple[str, bytes]:
    """Returns the outcome, and the run's folder."""
    host = dask_module().get_worker()
    key, worker, ended = host.get_current_task(), Worker(), threading.Event()

    def watch() -> None:
        """Dask cannot stop a task that has begun, but marks it when no one waits for it."""
        while not ended.wait(TICK_SECONDS):
            if getattr(host.state.tasks.get(key), "state", "cancelled") == "cancelled":
                worker.stop(at_once=True)

    with tempfile.TemporaryDirectory(prefix="g3p-", dir=host.local_directory) as name:
        root, folder = Path(name), Path(name, "run")
        for archive in inputs:
            unpack(archive, root)
        threading.Thread(target=watch, daemon=True).start()
        try:
            outcome = worker.run(Job(**json.loads(job)), root, folder)
        finally:
            ended.set()
            worker.close()
        made = [] if outcome.error else filter(Path.is_file, sorted(folder.rglob("*")))
        return json.dumps(asdict(outcome)), pack(made, folder)


def pack(paths: Iterable[Path], root: Path) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in paths:
            archive.writestr(path.relative_to(root).as_posix(), path.read_bytes())
    return content.getvalue()


def unpack(content: bytes, folder: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            # `extract` keeps any name inside the folder. Appending nothing then syncs the file.
            write_through(Path(archive.extract(name, folder)), b"", "ab")


def dask_module() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a cluster needs g3p's `cluster` extra. To get it: python -m pip install distributed"
        ) from None
    return distributed
