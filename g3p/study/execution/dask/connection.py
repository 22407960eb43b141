"""Connecting to a Dask scheduler, and checking that its workers have this command's g3p."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from g3p.errors import G3PWarning, InputError
from g3p.study.execution.jobs import code_mismatch, code_version

# `code_version` as text for `eval`. A function of g3p's could not be unpickled by a worker without
# g3p, nor one that is pickled whole by a worker with another Python.
_CODE_VERSION = """(
    lambda module: f"{module.__version__} ({getattr(module, 'code_digest', lambda: 'older')()})"
)(__import__("importlib").import_module("g3p._version"))"""


@contextmanager
def connected(address: str | None, client: Any) -> Iterator[Any]:
    """Yield the user's client or a new one, after checking the workers that are there."""
    distributed = import_distributed()
    if client is not None:
        if not isinstance(client, distributed.Client) or client.asynchronous:
            raise InputError(f"client must be a synchronous Dask Client, not {client!r}")
        yield _checked(client)
        return
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with _without_tracebacks("distributed.client"), closing(client):
        yield _checked(client)


def check_workers(client: Any, addresses: list[str]) -> None:
    """Raise InputError if one of those workers has no g3p, or other code. It may have left."""
    answers = client.run(eval, _CODE_VERSION, {}, workers=addresses, on_error="return")
    for address, answer in answers.items():
        if isinstance(answer, ImportError):
            raise InputError(
                f"the worker {address} has no g3p ({answer}): install it on every worker"
            )
        if isinstance(answer, str) and answer != code_version():
            raise InputError(f"the worker {address} {code_mismatch(answer, code_version())}")


def import_distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a cluster needs g3p's `cluster` extra. To get it: python -m pip install distributed"
        ) from None
    return distributed


def _checked(client: Any) -> Any:
    if client.status != "running":
        raise InputError("the Dask client is closed")
    if addresses := list(client.nthreads()):
        check_workers(client, addresses)
    else:
        warnings.warn("the cluster has no workers yet, so the runs wait", G3PWarning, stacklevel=1)
    return client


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
