"""The report of a study, or of any folders whose runs are compared."""

from collections.abc import Sequence

from g3p._core.escaping import file_stem
from g3p.report.figures import comparisons, curves, heatmaps
from g3p.report.histories import HistoryReader
from g3p.report.page import Report
from g3p.report.tables import csv_files, settings
from g3p.report.tables.csv_files import Histories
from g3p.report.tables.matrices import as_latex, matrices
from g3p.report.trends import MEASURES, success_curve
from g3p.study.analysis.records import StudyDescription
from g3p.study.analysis.table import Record, SuccessTable, tabulate


def report_study(records: Sequence[Record], plan: StudyDescription, baseline: str | None) -> Report:
    """Build a study's report. A `baseline` overrides the plan's own."""
    choice = plan.baseline if baseline is None else baseline
    table = tabulate(records, choice, plan.problems, plan.configurations)
    report, reader = Report(), HistoryReader()
    histories = {
        (cell.problem, cell.configuration): history
        for cell in table.cells
        if cell.done and (history := reader.read_cell(cell))
    }
    warnings = [
        *_unfinished_warnings(len(records), plan.planned),
        *table.warnings(),
        *_history_warnings(reader),
    ]
    tables = {name: matrix for name, matrix in matrices(table).items() if not matrix.is_empty}
    report.text_files["runs.csv"] = csv_files.runs_csv(records)
    report.text_files["summary.csv"] = csv_files.summary_csv(table)
    for name, matrix in tables.items():
        report.text_files[f"{name}.tex"] = as_latex(matrix, warnings)
    if any(cell.done for cell in table.cells):
        _draw_results(report, table)
        _draw_curves(report, table, histories)
    report.render(
        "study.html.j2",
        plan=plan,
        table=table,
        matrices=tables,
        warnings=warnings,
        heatmaps=_draw_heatmaps(report, table, histories),
        histories=histories,
        versions=reader.versions,
        digests=_digests(histories),
        settings=settings.group_settings({key: each.first_run for key, each in histories.items()}),
    )
    return report


def _unfinished_warnings(ended: int, planned: int) -> list[str]:
    if ended >= planned:
        return []
    return [
        f"This study is unfinished: {ended:,} of {planned:,} runs have ended. Runs that solve "
        "tend to end first, so the rates may be too high. Give the same g3p compare command to go "
        "on, or name the folders of all the shards."
    ]


def _history_warnings(reader: HistoryReader) -> list[str]:
    warnings = []
    if reader.errors:
        warnings.append(
            f"The curves and heatmaps lack {len(reader.errors):,} of the runs, whose folders are "
            f"incomplete. The first is {reader.errors[0]}"
        )
    if len(reader.versions) > 1:
        warnings.append("The runs were made with different versions of g3p, NumPy or Python.")
    return warnings


def _draw_results(report: Report, table: SuccessTable) -> None:
    report.draw("successes", comparisons.success_rates(table))
    report.draw("sizes", comparisons.box_plots(table, "mean_size", "Mean program size in a run"))
    report.draw("times", comparisons.box_plots(table, "seconds", "Seconds of evolution in a run"))


def _draw_curves(report: Report, table: SuccessTable, histories: Histories) -> None:
    lines = {
        measure: {key: history.curves.curve(measure) for key, history in histories.items()}
        for measure in MEASURES
    }
    rates = lines["success_rate"] = {}
    for problem, row in table.rows.items():
        horizon = max((run["executions"] for cell in row for run in cell.done), default=0)
        rates |= {(problem, c.configuration): success_curve(c, horizon) for c in row if c.done}
    report.text_files["curves.csv"] = csv_files.curves_csv(lines)
    draw = curves.against_executions
    report.draw("progress", draw(table, rates, table.rate_name, as_percent=True, steps=True))
    if histories:
        report.draw("diversity", draw(table, lines["diversity"], "Diversity", as_percent=True))
        report.draw(
            "growth", draw(table, lines["mean_size"], "Mean program size", as_percent=False)
        )


def _draw_heatmaps(report: Report, table: SuccessTable, histories: Histories) -> dict[str, str]:
    """Draw a figure of sampled cases for each problem, and return their names by problem."""
    names = {}
    for problem in table.rows:
        if own := {label: each for (name, label), each in histories.items() if name == problem}:
            names[problem] = f"samples-{file_stem(problem)}"
            report.draw(names[problem], heatmaps.heatmaps(own))
    if histories:
        report.text_files["cases.csv"] = csv_files.cases_csv(histories)
    return names


def _digests(histories: Histories) -> list[tuple[str, str, str]]:
    """Return (problem, input, digest) rows, without cases that each run draws for itself."""
    digests = (
        (problem, part, digest)
        for (problem, _), history in histories.items()
        for part, digest in history.first_run.digests.items()
        if history.problem or part == "grammar"
    )
    return [*dict.fromkeys(digests)]
