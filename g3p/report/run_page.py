"""The report of a single run, finished or not."""

from collections.abc import Sequence

from g3p._core.escaping import file_stem
from g3p.report.case_usage import CaseUsage
from g3p.report.figures import curves, heatmaps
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
        run=results[0] if results else None,
        generations=generations,
        history=history,
        heatmap=heatmap,
        errors=reader.errors,
        settings=settings.setting_rows(record),
        command=settings.command(record),
    )
    return report
