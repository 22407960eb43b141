"""The report of a single run, finished or not."""

from collections.abc import Sequence
from typing import Any

from g3p._core.escaping import file_stem
from g3p.errors import G3PError
from g3p.problems import Problem
from g3p.report import predictions
from g3p.report.case_usage import CaseUsage
from g3p.report.figures import curves, heatmaps, scatter
from g3p.report.histories import HistoryReader
from g3p.report.page import Report
from g3p.report.tables import csv_files, settings
from g3p.report.trends import MeanCurves, read_statistics_columns
from g3p.runner.storage.record import RunRecord
from g3p.study.analysis.table import Record


def report_run(record: RunRecord, results: Sequence[Record]) -> Report:
    """Build a run's report. `results` holds its one record, or nothing if it has not ended."""
    report, reader, problem = Report(), HistoryReader(), record.problem()
    label = results[0]["configuration"] if results else record.specs["sampler"]
    history, generations = None, 0
    if columns := read_statistics_columns(record.path):
        report.draw("curves", curves.against_generations(columns))
        generations = len(columns["generation"])
        means = MeanCurves([int(columns["executions"][-1])], [generations])
        history = reader.read([record.path], CaseUsage(len(problem.train), generations), means)
    run = results[0] if results else None
    shown = _add_predictions(report, record, problem, run) if run and run["program"] else {}
    heatmap = f"samples-{file_stem(problem.name)}"
    if history:
        report.draw(heatmap, heatmaps.heatmaps({record.specs["sampler"]: history}))
        report.text_files["cases.csv"] = csv_files.cases_csv({(problem.name, label): history})
    if results:
        report.text_files["runs.csv"] = csv_files.runs_csv(results)
    report.render(
        "run.html.j2",
        record=record,
        problem=problem,
        run=run,
        predictions=shown,
        generations=generations,
        history=history,
        heatmap=heatmap,
        errors=reader.errors,
        settings=settings.setting_rows(record),
        command=settings.command(record),
    )
    return report


def _add_predictions(
    report: Report, record: RunRecord, problem: Problem, run: Record
) -> dict[str, Any]:
    """Draw the figure, and return what the page says of the program's outputs."""
    kind = predictions.output_kind(record, problem, run)
    if kind is None:
        return {}
    if record.settings.evaluator is not None or record.settings.helpers is not None:
        return {"kind": kind, "skipped": "that would run your own code, which a report never does."}
    try:
        if kind == "labels":
            return {"kind": kind, "confusions": predictions.confusions(record, problem, run)}
        parts = predictions.points(record, problem, run)
    except G3PError as error:
        return {"kind": kind, "skipped": str(error)}
    name = next(iter(problem.train.output_names), "output")
    report.draw("predictions", scatter.predicted_against_true(parts, name))
    is_thinned = any(len(part.expected) < part.cases for part in parts.values())
    return {"kind": kind, "thinned_to": predictions.MAX_POINTS if is_thinned else None}
