"""The report of a single run, finished or not."""

from collections.abc import Sequence

from g3p._core.escaping import file_stem
from g3p.report.case_usage import Usage
from g3p.report.figures import curves, heatmaps
from g3p.report.histories import Reader
from g3p.report.page import Report
from g3p.report.tables import csv_files, settings
from g3p.report.trends import Trend, read_columns
from g3p.runner.storage.record import RunRecord
from g3p.study.analysis.table import Record


def report_run(record: RunRecord, results: Sequence[Record]) -> Report:
    """`results` has the run's one record, once it has ended."""
    report, reader, problem = Report(), Reader(), record.problem()
    label = results[0]["configuration"] if results else record.specs["sampler"]
    history, generations = None, 0
    if columns := read_columns(record.path):
        report.draw("curves", curves.of_run(columns))
        generations = len(columns["generation"])
        trend = Trend([int(columns["executions"][-1])], [generations])
        history = reader.read([record.path], Usage(len(problem.train), generations), trend)
    heatmap = f"samples-{file_stem(problem.name)}"
    if history:
        report.draw(heatmap, heatmaps.heatmaps({record.specs["sampler"]: history}))
        report.texts["cases.csv"] = csv_files.cases_csv({(problem.name, label): history})
    if results:
        report.texts["runs.csv"] = csv_files.runs_csv(results)
    report.render(
        "run.html.j2",
        record=record,
        problem=problem,
        run=results[0] if results else None,
        generations=generations,
        history=history,
        heatmap=heatmap,
        faults=reader.faults,
        settings=settings.setting_rows(record),
        command=settings.command(record),
    )
    return report
