"""A worker process: it reads jobs from stdin and writes outcomes to stdout, as lines of JSON."""

import errno
import json
import math
import os
import re
import shutil
import signal
import sys
import threading
import traceback
import warnings
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from queue import SimpleQueue
from typing import TextIO

from g3p._core.stored_files import StorageError, writing
from g3p._core.user_code import USER_ERRORS
from g3p.errors import G3PError, G3PWarning, InputError
from g3p.runner.build import problem_for
from g3p.runner.interrupts import StopRequest
from g3p.runner.run import Run
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import FILES, Settings
from g3p.study.execution.jobs import Job, Outcome, code_mismatch, code_version
from g3p.study.plan.grid import MACHINE_SETTINGS
from g3p.study.plan.inputs import INPUTS_FOLDER

_SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG.
# What a busy network disk, a lock or a virus scanner causes. The files themselves may be sound.
_TRANSIENT = (errno.EACCES, errno.EAGAIN, errno.EIO, errno.ENFILE, errno.ESTALE, errno.ETIMEDOUT)


def serve() -> None:
    """Run jobs until SIGTERM or the end of stdin, which also comes when the parent is killed."""
    _die_with_parent()
    StopRequest.echo_seconds = math.inf  # A parent that will not wait kills this process.
    requests, responses = _private_pipes()
    lines: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, lines), daemon=True).start()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        while True:
            job, root, folder = json.loads(lines.get())
            outcome = run_job(Job(**job), Path(root), Path(folder))
            print(json.dumps(asdict(outcome)), file=responses, flush=True)
    os._exit(1)


def run_job(job: Job, root: Path, folder: Path) -> Outcome:
    """Start the run in `folder`, or resume it from its checkpoint."""
    if job.version != code_version():
        return Outcome(f"a new process {code_mismatch(code_version(), job.version)}", fatal=True)
    if job == Job.check(job.version):
        return Outcome()

    def shorten_paths(text: object) -> str:
        """Reduce the paths of the study's and the run's copies to the names that the user knows."""
        inputs, run = re.escape(str(root / INPUTS_FOLDER)), re.escape(str(folder))
        return re.sub(rf"{inputs}[/\\]\w+[/\\]|{run}[/\\]\w+[/\\]\d+-", "", str(text))

    with warnings.catch_warnings(record=True) as caught:
        try:
            _open_run(job, root, folder).finish()
            outcome = Outcome()
        except StorageError as error:
            outcome = Outcome(str(error), fatal=True)
        except USER_ERRORS as error:
            kind = "" if isinstance(error, G3PError) else f"{type(error).__name__}: "
            outcome = Outcome(
                shorten_paths(f"{kind}{error}").removesuffix(": "), traceback.format_exc()
            )
    return replace(
        outcome, warnings=list(dict.fromkeys(shorten_paths(_format_warning(w)) for w in caught))
    )


def _open_run(job: Job, root: Path, folder: Path) -> Run:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Planning has shown these.
        settings = Settings.of(job.settings).with_files(FILES, lambda path: str(root / path))
        run = Run(replace(problem_for(settings), name=job.problem), settings)
    for kind, spec in job.specs.items():
        if run.specs[kind] != spec:
            raise InputError(f"the {kind} is {run.specs[kind]} on this worker, not {spec}")
    if folder.exists():
        # The new run shows that the inputs are sound, so any error from here on is the folder's.
        try:
            changes = {name: getattr(settings, name) for name in MACHINE_SETTINGS}
            return Run.reopen(RunRecord.read(folder), changes)
        except InputError as error:
            if isinstance(cause := error.__context__, OSError) and cause.errno in _TRANSIENT:
                raise  # The run has crashed, and the next command goes on from its checkpoint.
            note = f"{folder} cannot be resumed, so that run starts again. {error}"
            warnings.warn(note, G3PWarning, stacklevel=1)
            with writing(folder):
                shutil.rmtree(folder)
    run.save_as(folder)
    return run


def _format_warning(warning: warnings.WarningMessage) -> str:
    ours = issubclass(warning.category, G3PWarning)
    return f"{'' if ours else f'{warning.filename}:{warning.lineno}: '}{warning.message}"


def _private_pipes() -> tuple[TextIO, TextIO]:
    """Return stdin and stdout on new descriptors, out of reach of a plug-in that prints."""
    requests, responses = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    with open(os.devnull, "r+b") as devnull:
        os.dup2(devnull.fileno(), 0)
        os.dup2(2 if sys.stderr else devnull.fileno(), 1)
    sys.stdout = sys.stderr
    return requests, responses


def _listen(requests: TextIO, lines: "SimpleQueue[str]") -> None:
    for line in requests:
        lines.put(line)
    os._exit(0)


def _die_with_parent() -> None:
    """Have Linux kill this process with its parent, even if compiled code starves `_listen`."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL), 0, 0, 0)
