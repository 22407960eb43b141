"""The entry to `g3p report`: from folders of results to a report on disk."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from g3p.errors import G3PError, InputError
from g3p.runner.storage.folder import RUN
from g3p.runner.storage.record import RunRecord
from g3p.study.analysis.records import AnyPath, describe, load_results

_EXTRA = ("jinja2", "matplotlib")


def write_report(
    folders: Sequence[AnyPath], out: AnyPath | None = None, baseline: str | None = None
) -> Path:
    """Write the page and its files into `out`, else the first folder. Returns the page's path."""
    if out == "":
        raise InputError("--out needs a path, not an empty word")
    _require_extra()
    from g3p.report.figures.canvas import styled
    from g3p.report.run_page import report_run
    from g3p.report.study_page import report_study

    records = load_results(*folders)
    with styled():
        if len(folders) == 1 and Path(folders[0], RUN).exists():
            if baseline is not None:
                raise InputError("is a single run, which has no baseline", folders[0])
            report = report_run(RunRecord.read(folders[0]), records)
        else:
            report = report_study(records, describe(*folders), baseline)
    return report.save(Path(out or folders[0]))


def _require_extra() -> None:
    for name in _EXTRA:
        try:
            import_module(name)
        except ImportError as error:
            raise G3PError(
                f"a report needs g3p's `report` extra ({error}). "
                f"To get it: python -m pip install {' '.join(_EXTRA)}"
            ) from None
