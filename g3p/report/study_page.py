"""The report of a study, or of any folders whose runs are compared."""

from collections.abc import Mapping, Sequence
from functools import partial

from g3p._core.escaping import file_stem
from g3p.report.figures import comparisons, curves, heatmaps
from g3p.report.histories import HistoryReader
from g3p.report.page import Report
from g3p.report.tables import csv_files, excerpts, settings
from g3p.report.tables.csv_files import Histories
from g3p.report.tables.matrices import Matrix, as_latex, matrices
from g3p.report.tables.suites import suite_latex, suite_tables
from g3p.report.trends import MEASURES, success_curve, suite_curve
from g3p.study.analysis.error_tables import error_tables
from g3p.study.analysis.errors import ErrorTable, tabulate_errors
from g3p.study.analysis.records import StudyDescription
from g3p.study.analysis.suite_tables import SuiteTable
from g3p.study.analysis.suites import Suite, suites_of
from g3p.study.analysis.table import Record, SuccessTable, tabulate


def report_study(records: Sequence[Record], plan: StudyDescription, baseline: str | None) -> Report:
    """Build a study's report. A `baseline` overrides the plan's own."""
    choice = plan.baseline if baseline is None else baseline
    table = tabulate(records, choice, plan.problems, plan.configurations)
    errors = tabulate_errors(table, plan.objectives)
    report, reader = Report(), HistoryReader()
    histories = {
        (cell.problem, cell.configuration): history
        for cell in table.cells
        if cell.done and (history := reader.read_cell(cell))
    }
    warnings = [
        *_unfinished_warnings(len(records), plan.planned),
        *errors.warnings(),
        *_history_warnings(reader),
    ]
    report.text_files["runs.csv"] = csv_files.runs_csv(records)
    report.text_files["summary.csv"] = csv_files.summary_csv(table)
    suites, drawn = suites_of(table), excerpts.drawn_problems(table)
    counted = not errors.replaces_successes
    tables = {
        **_add_tables(report, table, suites, warnings, counted),
        **_add_errors(report, errors, warnings),
    }
    if any(cell.done for cell in table.cells):
        if suites and counted:
            _draw_suites(report, table, suites)
        _draw_results(report, drawn, counted)
        _draw_curves(report, table, drawn, histories, counted)
    report.render(
        "large_study.html.j2" if suites else "study.html.j2",
        suites=suites,
        leaders=suites[-1].leaders if suites else [],
        drawn=[*drawn.rows],
        plan=plan,
        table=table,
        errors=errors,
        counted=counted,
        matrices=tables,
        warnings=warnings,
        heatmaps=_draw_heatmaps(report, drawn, histories),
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
    if not reader.errors:
        return []
    return [
        f"The curves and heatmaps lack {len(reader.errors):,} of the runs, whose folders are "
        f"incomplete. The first is {reader.errors[0]}"
    ]


def _add_tables(
    report: Report,
    table: SuccessTable,
    suites: Sequence[Suite],
    warnings: Sequence[str],
    counted: bool,
) -> Mapping[str, Matrix | SuiteTable]:
    """Add the files of the tables that have something to show, and return those by name.

    Unless successes are `counted`, that leaves only the times.
    """
    files = report.text_files
    if not suites:
        small = {
            name: matrix
            for name, matrix in matrices(table).items()
            if not matrix.is_empty and (counted or name == "times")
        }
        files |= {f"{name}.tex": as_latex(each, warnings) for name, each in small.items()}
        return small
    large = {n: each for n, each in suite_tables(table, suites).items() if counted or n == "times"}
    if counted:
        files["suites.csv"] = csv_files.suites_csv(suites)
    if "pairs" in large:
        files["pairs.csv"] = csv_files.pairs_csv(suites)
    files |= {f"{name}.tex": suite_latex(each, warnings) for name, each in large.items()}
    return large


def _add_errors(
    report: Report, errors: ErrorTable, warnings: Sequence[str]
) -> dict[str, SuiteTable]:
    """Add the files and the figure of the errors, if any are shown, and return their tables."""
    tables = error_tables(errors)
    for name, records in (("errors", errors.records()), ("error-ranks", errors.rank_records())):
        if name in tables:
            report.text_files[f"{name}.csv"] = csv_files.records_csv(records)
            report.text_files[f"{name}.tex"] = suite_latex(tables[name], warnings)
    if tables:
        report.draw("errors", comparisons.error_plots(errors))
    return tables


def _draw_suites(report: Report, table: SuccessTable, suites: Sequence[Suite]) -> None:
    lines = {
        (suite.name, label): suite_curve(ready)
        for suite in suites
        for label, cells in suite.columns.items()
        if (ready := [cell for cell in cells if cell.done])
    }
    titles = {suite.name: suite.title for suite in suites}
    label = "Problems that a seed solves"
    report.draw(
        "suites",
        curves.against_executions(titles, table.configurations, lines, label, as_percent=False),
    )


def _draw_results(report: Report, table: SuccessTable, counted: bool) -> None:
    if counted:
        report.draw("successes", comparisons.success_rates(table))
    report.draw("sizes", comparisons.box_plots(table, "mean_size", "Mean program size in a run"))
    report.draw("times", comparisons.box_plots(table, "seconds", "Seconds of evolution in a run"))


def _draw_curves(
    report: Report, table: SuccessTable, drawn: SuccessTable, histories: Histories, counted: bool
) -> None:
    """Add every problem's curves to `curves.csv`, and draw those of the problems in `drawn`."""
    lines = {
        measure: {key: history.curves.curve(measure) for key, history in histories.items()}
        for measure in MEASURES
    }
    rates = lines["success_rate"] = {}
    for problem, row in table.rows.items():
        horizon = max((run["executions"] for cell in row for run in cell.done), default=0)
        rates |= {(problem, c.configuration): success_curve(c, horizon) for c in row if c.done}
    report.text_files["curves.csv"] = csv_files.curves_csv(lines)
    if counted:
        titles = dict(zip(drawn.rows, drawn.rate_titles, strict=True))
        progress = curves.against_executions(
            titles, table.configurations, rates, drawn.rate_name, as_percent=True, steps=True
        )
        report.draw("progress", progress)
    if histories:
        draw = partial(curves.against_executions, {p: p for p in drawn.rows}, table.configurations)
        report.draw("diversity", draw(lines["diversity"], "Diversity", as_percent=True))
        report.draw("growth", draw(lines["mean_size"], "Mean program size", as_percent=False))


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
