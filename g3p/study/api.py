"""`g3p.compare`."""

import sys
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from g3p.errors import InputError
from g3p.settings import converters
from g3p.study.analysis.records import AnyPath, Record
from g3p.study.plan.definition import checked, define
from g3p.study.study import Study

_planning = ContextVar("planning", default=False)


def compare(
    *problems: Any,
    runs: int | None = None,
    baseline: str | None = None,
    config: AnyPath | None = None,
    out: AnyPath | None = None,
    replace: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    shard: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> list[Record]:
    """Make the runs of a study that are missing from its folder, and return a record for each.

    A problem is a built-in one's name or a dictionary of settings; a `.toml` path is a study file.
    Each key of a study file is a keyword, and a list is an axis. `client` is a Dask `Client`.
    """
    if _planning.get():
        raise InputError('a plug-in calls g3p.compare: put that under `if __name__ == "__main__":`')
    file = None if config is None else Path(checked("config", converters.path, config))
    token = _planning.set(True)
    try:
        study = Study(
            define(problems, {**settings, "runs": runs, "baseline": baseline}, file),
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            client=client,
            shard=shard,
            replacing=checked("replace", converters.switch, replace),
        )
    finally:
        _planning.reset(token)
    if progress:
        print(study.summary(), file=sys.stderr)
    study.finish(progress)
    return study.records()
