"""The report of a study."""

from collections.abc import Sequence

from g3p._core.escaping import file_stem
from g3p.report.figures import comparisons, curves, heatmaps
from g3p.report.histories import Reader
from g3p.report.page import Report
from g3p.report.tables import csv_files, settings
from g3p.report.tables.csv_files import Histories
from g3p.report.tables.matrices import as_latex, matrices
from g3p.report.trends import MEASURES, success_curve
from g3p.study.analysis.records import Description
from g3p.study.analysis.table import Record, Table, tabulate


def report_study(records: Sequence[Record], plan: Description, baseline: str | None) -> Report:
    choice = plan.baseline if baseline is None else baseline
    table = tabulate(records, choice, plan.problems, plan.configurations)
    report, reader = Report(), Reader()
    histories = {
        (cell.problem, cell.configuration): history
        for cell in table.cells
        if cell.done and (history := reader.of_cell(cell))
    }
    warnings = [*_unfinished(len(records), plan.planned), *table.warnings(), *_doubts(reader)]
    tables = {name: matrix for name, matrix in matrices(table).items() if not matrix.is_empty}
    report.texts["runs.csv"] = csv_files.runs_csv(records)
    report.texts["summary.csv"] = csv_files.summary_csv(table)
    for name, matrix in tables.items():
        report.texts[f"{name}.tex"] = as_latex(matrix, warnings)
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
        settings=settings.of_study({key: each.first for key, each in histories.items()}),
    )
    return report


def _unfinished(ended: int, planned: int) -> list[str]:
    if ended >= planned:
        return []
    return [
        f"This study is unfinished: {ended:,} of {planned:,} runs have ended. Runs that solve "
        "tend to end first, so the rates may be too high. Give the same g3p compare command to go "
        "on, or name the folders of all the shards."
    ]


def _doubts(reader: Reader) -> list[str]:
    doubts = []
    if reader.faults:
        doubts.append(
            f"The curves and heatmaps lack {len(reader.faults):,} of the runs, whose folders are "
            f"incomplete. The first is {reader.faults[0]}"
        )
    if len(reader.versions) > 1:
        doubts.append("The runs were made with different versions of g3p, NumPy or Python.")
    return doubts


def _draw_results(report: Report, table: Table) -> None:
    report.draw("successes", comparisons.successes(table))
    report.draw("sizes", comparisons.spread(table, "mean_size", "Mean program size in a run"))
    report.draw("times", comparisons.spread(table, "seconds", "Seconds of evolution in a run"))


def _draw_curves(report: Report, table: Table, histories: Histories) -> None:
    lines = {
        measure: {key: history.trend.curve(measure) for key, history in histories.items()}
        for measure in MEASURES
    }
    rates = lines["success_rate"] = {}
    for problem, row in table.rows.items():
        horizon = max((run["executions"] for cell in row for run in cell.done), default=0)
        rates |= {(problem, c.configuration): success_curve(c, horizon) for c in row if c.done}
    report.texts["curves.csv"] = csv_files.curves_csv(lines)
    draw = curves.against_executions
    report.draw("progress", draw(table, rates, table.rate_name, is_share=True, steps=True))
    if histories:
        report.draw("diversity", draw(table, lines["diversity"], "Diversity", is_share=True))
        report.draw("growth", draw(table, lines["mean_size"], "Mean program size", is_share=False))


def _draw_heatmaps(report: Report, table: Table, histories: Histories) -> dict[str, str]:
    """The name of each problem's figure."""
    names = {}
    for problem in table.rows:
        if own := {label: each for (name, label), each in histories.items() if name == problem}:
            names[problem] = f"samples-{file_stem(problem)}"
            report.draw(names[problem], heatmaps.heatmaps(own))
    if histories:
        report.texts["cases.csv"] = csv_files.cases_csv(histories)
    return names


def _digests(histories: Histories) -> list[tuple[str, str, str]]:
    """Cases that each run draws for itself have no one digest."""
    digests = (
        (problem, part, digest)
        for (problem, _), history in histories.items()
        for part, digest in history.first.digests.items()
        if history.problem or part == "grammar"
    )
    return [*dict.fromkeys(digests)]
