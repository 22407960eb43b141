"""A single run's folder, seen as a study of one run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from g3p._core.stored_files import reading
from g3p.registry import Catalog
from g3p.registry.decorators import METHODS, StrategyId
from g3p.runner.storage.record import RunRecord
from g3p.settings.schema import ABOUT, Settings
from g3p.study.plan.cells import MACHINE, Cell, identity_of, key_of, plain
from g3p.study.plan.grid import Grid
from g3p.study.plan.inputs import digest_of
from g3p.study.plan.portable import short_spec


def single_run(folder: Path) -> Grid:
    record = RunRecord.read(folder)
    settings, result = record.settings_to_resume(), record.result()
    if "evaluator" in record.objects:  # It has no file, and goes by its name among the SPECs.
        settings = replace(settings, evaluator=None)
    strategy_ids = [StrategyId(kind, record.specs[kind].partition(":")[0]) for kind in METHODS]
    given = _given(record.settings)
    if all(strategy_id.is_built_in for strategy_id in strategy_ids):
        settings = replace(settings, plugins=())
        given.pop("plugins", None)
    for kind in (strategy_id.kind for strategy_id in strategy_ids if strategy_id.is_built_in):
        with reading(folder):
            given[kind] = short_spec(getattr(Catalog(), kind)(record.specs[kind]))
    assert settings.seed is not None
    cell = Cell(
        problem=result.problem if result else record.problem().name,
        name=None,
        settings=given,
        own=[name for name in given if ABOUT[name].group == "problem"],
        identity=identity_of(settings, record.specs, _problem_digests(record), digest_of),
        folder="",
        seeds=[settings.seed],
    )
    return Grid([cell], [])


def _given(settings: Settings) -> dict[str, object]:
    """The settings that differ from their defaults."""
    defaults = Settings.of({"system": settings.system, "preset": settings.preset})
    defaults = replace(defaults, system=Settings.system, preset=Settings.preset)
    if settings.elites == replace(settings, elites=defaults.elites).elite_count:
        settings = replace(settings, elites=defaults.elites)
    return {
        name: plain(getattr(settings, name))
        for name in ABOUT
        if name not in ("seed", *MACHINE) and getattr(settings, name) != getattr(defaults, name)
    }


def _problem_digests(record: RunRecord) -> Mapping[str, str]:
    """Where the seed picks the cases, the digest is of what it picks from."""
    settings = record.settings
    if any(os.path.isdir(path) for path in settings.files(["train", "test"])):
        source = key_of([settings.train, settings.test])
    elif settings.holdout is not None:
        problem = record.problem()
        parts = [cases for cases in (problem.train, problem.test) if cases]
        rows = (row for cases in parts for row in zip(cases.inputs, cases.outputs, strict=True))
        source = key_of(sorted(map(repr, rows)))
    else:
        return record.digests
    is_written = "grammar" in record.digests and not (settings.grammar or settings.problem)
    written = {"grammar": source} if is_written else {}
    return {**record.digests, **written, "train": source, "test": source}
