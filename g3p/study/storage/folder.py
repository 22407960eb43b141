"""The files of a study folder, and reading and writing its grid."""

import os
import re
from dataclasses import fields
from pathlib import Path

from g3p._core.stored_files import consecutive_spans, decode, encode, reading, require_types
from g3p.runner.storage.folder import RESULT
from g3p.settings.schema import Settings, setting_named
from g3p.study.plan.grid import MAX_RUNS, RUNS_FOLDER, Cell, Grid

STUDY_JSON = "study.json"
STUDY_COPY = f"{RUNS_FOLDER}/.{STUDY_JSON}"
STUDY_TOML = "study.toml"
CRASH_SUFFIX = ".crash.json"  # The file lies beside the run's folder, which may not exist.
_CELL_FOLDER = re.compile(rf"{RUNS_FOLDER}/[\w+-]+/[\w+-]+")


def is_finished(run: Path) -> bool:
    """Return whether the run's folder holds a result."""
    return os.path.exists(os.path.join(run, RESULT))


def crash_file(run: Path) -> Path:
    """Return the path of the file that records why the run crashed."""
    return run.with_name(run.name + CRASH_SUFFIX)


def encode_grid(grid: Grid) -> bytes:
    """Return the content of study.json, where seeds are stored as `[first, last]` spans."""
    cells = [
        {item.name: getattr(cell, item.name) for item in fields(Cell)}
        | {"seeds": consecutive_spans(cell.seeds)}
        for cell in grid.cells
    ]
    return encode({"axes": grid.axes, "baseline": grid.baseline, "cells": cells})


def read_grid(path: Path) -> Grid:
    """Read and validate a study.json."""
    with reading(path):
        record = decode(path.read_bytes(), path)
        cells = [
            Cell(**require_types(Cell, {**cell, "seeds": _from_spans(cell["seeds"])}))
            for cell in record["cells"]
        ]
        grid = Grid(**require_types(Grid, {**record, "cells": cells}))
        if not cells:
            raise ValueError("it has no cells")
        for name in grid.axes:
            setting_named(name)
        for cell in cells:
            Settings.of(cell.settings)
            if not _CELL_FOLDER.fullmatch(cell.folder):
                raise ValueError(f"{cell.folder!r} is not a folder of runs")
        return grid


def _from_spans(spans: list[list[int]]) -> list[int]:
    if not spans or not all(0 <= last - first < MAX_RUNS for first, last in spans):
        raise ValueError(f"its seeds cannot be {spans}")
    return [seed for first, last in spans for seed in range(first, last + 1)]
