"""Making a study's runs on a Dask cluster that shares no disk with this machine.

Input files go out, and run folders come back, as zip archives. `run_remotely` is the only part that
runs on the cluster's workers.
"""

import io
import json
import logging
import os
import pkgutil
import shutil
import tempfile
import threading
import warnings
import zipfile
from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from g3p._core.stored_files import PARTIAL, write_through, writing
from g3p._version import __version__
from g3p.errors import G3PError, G3PWarning, InputError
from g3p.settings.schema import FILES, Settings
from g3p.study.execution.jobs import (
    MAX_ATTEMPTS,
    TICK_SECONDS,
    Job,
    Outcome,
    Task,
    claim,
    record_outcome,
)
from g3p.study.execution.local import Worker
from g3p.study.execution.worker import version_mismatch
from g3p.study.plan.inputs import files_in
from g3p.study.storage.folder import is_finished

MAX_SUBMITTED = 10_000


@contextmanager
def connected(address: str | None, client: Any) -> Iterator[Any]:
    """Yield the user's client or a new one, after checking the workers' version of g3p."""
    distributed = _import_distributed()
    if client is not None:
        if not isinstance(client, distributed.Client) or client.asynchronous:
            raise InputError(f"client must be a synchronous Dask Client, not {client!r}")
        yield _require_same_version(client)
        return
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with _without_tracebacks("distributed.client"), closing(client):
        yield _require_same_version(client)


@contextmanager
def _without_tracebacks(name: str) -> Iterator[None]:
    """Filter a logger's tracebacks. Dask logs one for a lost scheduler, which g3p reports."""

    def has_no_traceback(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger(name)
    logger.addFilter(has_no_traceback)
    try:
        yield
    finally:
        logger.removeFilter(has_no_traceback)


def run_on_cluster(
    tasks: Sequence[Task], root: Path, client: Any, max_submitted: int
) -> Generator[tuple[Task, Outcome] | None, None, None]:
    """Yield each task with its outcome as it ends, and None on each tick.

    Closing the generator cancels the remaining runs.
    """
    cluster, waiting = _Cluster(client, root), deque(tasks)
    with closing(cluster):
        while waiting or cluster.running or cluster.arrived:
            while waiting and len(cluster.running) < max_submitted:
                task = waiting.popleft()
                if is_finished(task.folder):
                    yield task, Outcome()
                else:
                    cluster.submit(task)
            cluster.receive()
            yield from cluster.store_arrived()
            yield None


class _Cluster:
    """The runs that have been submitted to Dask, and the results that are yet to be stored."""

    def __init__(self, client: Any, root: Path) -> None:
        self.running: dict[Any, Task] = {}  # By future.
        self.arrived: list[tuple[Task, Outcome, bytes]] = []
        self._client, self._root = client, root
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._losses: Counter[Path] = Counter()
        self._uploaded = cache(self._upload)

    def submit(self, task: Task) -> None:
        self._require_scheduler()
        inputs = map(self._uploaded, Settings.of(task.settings).files(FILES))
        job = json.dumps(asdict(task.job))
        future = self._client.submit(run_remotely, job, *inputs, pure=False)
        self.running[future] = task
        future.add_done_callback(self._ended.put)

    def receive(self) -> None:
        """Wait up to one tick for a run to end, and add it to `arrived`."""
        self._require_scheduler()
        try:
            future = self._ended.get(timeout=TICK_SECONDS)
        except Empty:
            return
        task = self.running.pop(future)
        try:
            outcome, archive = future.result()
            self.arrived.append((task, Outcome(**json.loads(outcome)), archive))
        except Exception as error:
            self._retry(task, error)
        future.release()

    def store_arrived(self) -> Iterator[tuple[Task, Outcome]]:
        """Store and yield the arrived runs. One that another command has claimed waits."""
        arrived, self.arrived = self.arrived, []
        for task, outcome, archive in arrived:
            with claim(task.folder) as claimed:
                if is_finished(task.folder):
                    outcome = Outcome()
                elif not claimed:
                    self.arrived.append((task, outcome, archive))
                    continue
                else:
                    if outcome.error is None:
                        _install(archive, task.folder)
                    record_outcome(task.folder, outcome)
            yield task, outcome

    def close(self) -> None:
        for future in self.running:
            future.release()
        self._uploaded.cache_clear()

    def _upload(self, path: str) -> Any:
        """Send an input as a task, which Dask can redo. Scattered data dies with its worker."""
        archive = _pack(files_in(self._root / path), self._root)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(bytes, archive, pure=False)

    def _retry(self, task: Task, error: Exception) -> None:
        self._losses[task.folder] += 1
        if self._losses[task.folder] < MAX_ATTEMPTS:
            self.submit(task)
        elif isinstance(error, _import_distributed().KilledWorker):
            self.arrived.append((task, Outcome("every Dask worker that took it died"), b""))
        else:
            raise G3PError(f"the cluster cannot make runs: {type(error).__name__}: {error}")

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise G3PError("the connection to the Dask scheduler is lost")


def _require_same_version(client: Any) -> Any:
    """Return the client if its workers have this g3p. Later ones are checked with each run."""
    if client.status != "running":
        raise InputError("the Dask client is closed")
    # A function from the standard library, which a worker has whatever its g3p.
    versions = client.run(pkgutil.resolve_name, "g3p:__version__", on_error="return")
    for address, version in versions.items():
        if isinstance(version, ImportError | AttributeError):
            raise InputError(f"the worker {address} has no g3p: install it on every worker")
        if isinstance(version, str) and version != __version__:
            raise InputError(version_mismatch(f"the worker {address}", version, __version__))
    if not versions:
        warnings.warn("the cluster has no workers yet, so the runs wait", G3PWarning, stacklevel=1)
    return client


def _install(archive: bytes, folder: Path) -> None:
    """Unpack a run's folder atomically, replacing any that a local worker had begun."""
    partial = folder.with_name(f".{folder.name}{PARTIAL}")
    with writing(folder):
        shutil.rmtree(partial, ignore_errors=True)
        _unpack(archive, partial)
        shutil.rmtree(folder, ignore_errors=True)
        os.rename(partial, folder)


def run_remotely(job: str, *inputs: bytes) -> tuple[str, bytes]:
    """Make one run on a Dask worker. Returns the outcome as JSON, and the zipped run folder.

    The run has its own process, so that its death does not cost the worker its other runs.
    """
    dask_worker = _import_distributed().get_worker()
    key, worker, ended = dask_worker.get_current_task(), Worker(), threading.Event()

    def watch() -> None:
        """Kill the run once it is cancelled. Dask only marks a task that has begun."""
        while not ended.wait(TICK_SECONDS):
            if getattr(dask_worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                worker.stop(kill=True)

    with tempfile.TemporaryDirectory(prefix="g3p-", dir=dask_worker.local_directory) as name:
        root, folder = Path(name), Path(name, "run")
        for archive in inputs:
            _unpack(archive, root)
        threading.Thread(target=watch, daemon=True).start()
        try:
            outcome = worker.run(Job(**json.loads(job)), root, folder)
        finally:
            ended.set()
            worker.close()
        files = [] if outcome.error else filter(Path.is_file, sorted(folder.rglob("*")))
        return json.dumps(asdict(outcome)), _pack(files, folder)


def _pack(paths: Iterable[Path], root: Path) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in paths:
            archive.writestr(path.relative_to(root).as_posix(), path.read_bytes())
    return content.getvalue()


def _unpack(content: bytes, folder: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            # `extract` keeps any name inside the folder. Appending nothing then syncs the file.
            write_through(Path(archive.extract(name, folder)), b"", "ab")


def _import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a cluster needs g3p's `cluster` extra. To get it: python -m pip install distributed"
        ) from None
    return distributed
