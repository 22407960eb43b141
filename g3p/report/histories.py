"""Reading the per-generation files of runs, and summing them for each cell of a study."""

import json
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from g3p._core.stored_files import reading
from g3p.errors import G3PWarning, InputError
from g3p.problems import Problem
from g3p.report.case_usage import CaseUsage, read_spans
from g3p.report.trends import MeanCurves, read_statistics_columns
from g3p.runner.storage.folder import PROBLEM
from g3p.runner.storage.record import RunRecord
from g3p.study.analysis.table import CellResults


@dataclass
class CellHistory:
    """The samples and statistics of one configuration's runs on one problem."""

    usage: CaseUsage
    curves: MeanCurves
    first_run: RunRecord  # The others have the same settings.
    problem: Problem | None  # None if the runs' training cases differ, as when seeds draw them.
    edge_cases: int  # How many leading training cases are edge cases in every run.


@dataclass
class HistoryReader:
    """Reads each run's folder once, keeping only sums. A damaged one is noted in `errors`."""

    versions: list[dict[str, str]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    _edge_cases: dict[str, int] = field(default_factory=dict)
    _problems: dict[str, Problem] = field(default_factory=dict)

    def read_cell(self, cell: CellResults) -> CellHistory | None:
        folders = (Path(run["folder"]) for run in cell.done)
        cases, generations, executions = (
            [run[key] for run in cell.done] for key in ("train_cases", "generations", "executions")
        )
        usage = CaseUsage(max(cases), max(generations))
        return self.read(folders, usage, MeanCurves(executions, generations))

    def read(
        self, folders: Iterable[Path], usage: CaseUsage, curves: MeanCurves
    ) -> CellHistory | None:
        """Add the runs to `usage` and `curves`. Returns None if no folder could be read."""
        history = None
        for folder in folders:
            try:
                record = RunRecord.read(folder)
                edge_cases = self._count_edge_cases(record)
                columns, spans = (
                    read_statistics_columns(folder),
                    read_spans(folder, usage.case_count),
                )
                if not columns or not len(spans.starts):
                    raise InputError("has no statistics or no samples", folder)
                history = history or CellHistory(
                    usage, curves, record, self._problem(record), edge_cases
                )
            except InputError as error:
                if not self.errors:
                    warnings.warn(str(error), G3PWarning, stacklevel=1)
                self.errors.append(str(error))
                continue
            usage.add(spans)
            curves.add(columns)
            history.edge_cases = min(history.edge_cases, edge_cases)
            if record.digests["train"] != history.first_run.digests["train"]:
                history.problem = None
            self.versions += [each for each in record.all_versions if each not in self.versions]
        return history

    def _count_edge_cases(self, record: RunRecord) -> int:
        """Read the count alone: loading the cases is slow, and each run may have its own."""
        with reading(record.path / PROBLEM):
            digest = record.files[PROBLEM]
            if digest not in self._edge_cases:
                stored = json.loads((record.path / PROBLEM).read_bytes())
                self._edge_cases[digest] = int(stored["edge_cases"])
            return self._edge_cases[digest]

    def _problem(self, record: RunRecord) -> Problem:
        digest = record.files[PROBLEM]
        if digest not in self._problems:
            self._problems[digest] = record.problem()
        return self._problems[digest]
