"""`g3p.run` and `g3p.resume`."""

import os
from pathlib import Path
from typing import Any, TypeAlias

from g3p.errors import InputError
from g3p.languages.custom import ErrorFunction
from g3p.protocols import Sampler, Selector
from g3p.runner.build import problem_for
from g3p.runner.result import Result
from g3p.runner.run import Run, finished_result, seeded
from g3p.runner.storage.record import RunRecord
from g3p.settings import converters
from g3p.settings.config import settings_from
from g3p.settings.schema import canonical

AnyPath: TypeAlias = str | os.PathLike[str]


def run(
    problem: str | None = None,
    *,
    config: AnyPath | None = None,
    out: AnyPath | None = None,
    progress: bool = False,
    **settings: Any,
) -> Result:
    """Evolve a program for a built-in problem, or for `grammar=`, `train=` and `test=` files.

    Each flag of `g3p run` is a keyword. They win over the file `config`. A sampler or a selector
    may be a SPEC or an object, which is copied, and an evaluator may be a function. Nothing is
    written unless `out` names a new or empty folder.
    """
    file = None if config is None else _path("config", config)
    folder = None if out is None else _path("out", out)
    chosen = seeded(settings_from(file, {"problem": problem, **settings}))
    job = Run(problem_for(chosen), chosen)
    job.check()
    if folder is not None:
        job.save_as(folder)
    return job.finish(progress)


def resume(
    folder: AnyPath,
    *,
    progress: bool = False,
    threads: int | None = None,
    sampler: Sampler | None = None,
    selector: Selector | None = None,
    evaluator: ErrorFunction | None = None,
) -> Result:
    """Finish the run in a folder, or return its result if it has one.

    If it began with a sampler or selector object that no SPEC rebuilds, or with a function as its
    evaluator, give that again.
    """
    objects = {"sampler": sampler, "selector": selector, "evaluator": evaluator}
    changes = canonical({"threads": threads, **objects})
    record = RunRecord.read(_path("folder", folder))
    return finished_result(record) or Run.reopen(record, changes).finish(progress)


def _path(name: str, value: object) -> Path:
    try:
        return Path(converters.path(value))
    except ValueError as error:
        raise InputError(f"{name} {error}") from None
