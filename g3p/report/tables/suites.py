"""Every table of a large study, and how LaTeX sets one across pages."""

from collections.abc import Iterator, Sequence
from math import ceil
from statistics import median

from g3p._core.escaping import latex
from g3p.report.tables.matrices import latex_float, latex_value, median_sizes, seconds_text
from g3p.study.analysis.formatting import Entry
from g3p.study.analysis.suite_tables import (
    SHADES,
    Group,
    Heading,
    SuiteTable,
    pairs_table,
    problem_table,
    shade,
    successes_table,
    summary_table,
)
from g3p.study.analysis.suites import Suite
from g3p.study.analysis.table import CellResults, SuccessTable

MAX_FLOAT_ROWS = 30  # With its suites' titles. PSB1 just fits, and leaves room for the notes.
_MAX_HEADER_LENGTH = 44  # Of all the labels together. Past it, letters stand for them.
_GRAYS = (1, 0.94, 0.85, 0.74, 0.62)  # For each of `SHADES`. Black text is clear on all.


def suite_tables(table: SuccessTable, suites: Sequence[Suite]) -> dict[str, SuiteTable]:
    """Return every table that has something to show, by the name of its LaTeX file."""
    made = [
        summary_table(suites),
        pairs_table(suites),
        successes_table(table, suites),
        summary_table(suites, simplified=True),
        successes_table(table, suites, simplified=True),
        problem_table(
            suites,
            "generalization",
            _generalization,
            "Generalization: the solutions that, as found, passed every test case, out of the runs "
            "that solved the training cases.",
        ),
        problem_table(
            suites, "sizes", _sizes, "Median size of the solutions: as found / once simplified."
        ),
        problem_table(suites, "times", _times, "Seconds of evolution in the median run."),
    ]
    return {each.name: each for each in made if not each.is_empty}


def _generalization(cell: CellResults) -> Entry:
    if not (proportion := cell.generalization):
        return Entry()
    return Entry(f"{proportion.hits}/{proportion.runs}", shade=shade(proportion))


def _sizes(cell: CellResults) -> Entry:
    return Entry("/".join(f"{size:.0f}" for size in median_sizes(cell)))


def _times(cell: CellResults) -> Entry:
    return Entry(seconds_text(median(run["seconds"] for run in cell.done)) if cell.done else "")


def suite_latex(table: SuiteTable, warnings: Sequence[str] = ()) -> str:
    """Return a float for each page of the table. Unlike `longtable`, floats work in two columns."""
    use_letters = sum(map(len, table.key.values())) > _MAX_HEADER_LENGTH

    def name(heading: Heading) -> str:
        return _latex(heading.name(use_letters))

    legend = [f"{letter}: {label}." for letter, label in table.key.items() if use_letters]
    if table.is_shaded:
        legend.append(f"Shades, from white to dark: {', '.join(SHADES)}.")
    if any(entry.crashed for entry in table.entries):
        legend.append("A dagger marks a cell with crashed runs.")
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    lines[0] += r", and \usepackage{colortbl} for the shading" if table.is_shaded else ""
    lines += (f"% {latex(warning)}" for warning in warnings)
    pages = [*_pages(table.groups)]
    for number, page in enumerate(pages, 1):
        body = [" & ".join(["", *map(name, table.columns)]) + r" \\"]
        for group in page:
            body += [r"\midrule", rf"\textbf{{{latex(group.title)}}} \\"]
            body += (" & ".join([name(own), *map(_cell, row)]) + r" \\" for own, row in group.rows)
        part = f" Part {number} of {len(pages)}." if len(pages) > 1 else ""
        notes = [*legend, *(table.notes if number == len(pages) else ())]
        lines += latex_float(
            table.name if number == 1 else f"{table.name}-{number}",
            table.caption + part,
            len(table.columns),
            body,
            before=[r"\footnotesize\tabcolsep=4pt", r"\providecommand{\cellcolor}[2][]{}"],
            after=[rf"\par\smallskip\raggedright\scriptsize {_breakable(' '.join(notes))}\par"],
        )
    return "\n".join(lines) + "\n"


def _pages(groups: Sequence[Group]) -> Iterator[list[Group]]:
    """Pack the groups into pages. Only one that is too long for a page is split, and evenly."""
    page: list[Group] = []
    for title, rows in groups:
        parts = ceil(len(rows) / (MAX_FLOAT_ROWS - 1))
        for part in range(parts):
            own = rows[part * len(rows) // parts : (part + 1) * len(rows) // parts]
            if sum(len(group.rows) + 1 for group in page) + len(own) + 1 > MAX_FLOAT_ROWS:
                yield page
                page = []
            page.append(Group(f"{title}, continued" if part else title, own))
    yield page


def _cell(entry: Entry) -> str:
    color = rf"\cellcolor[gray]{{{_GRAYS[entry.shade]}}}" if entry.shade else ""
    return color + latex_value(entry) + (r"$^\dagger$" if entry.crashed else "")


def _breakable(text: str) -> str:
    """Escape the text, and let a line end after any comma, as labels are long and unspaced."""
    return _latex(text).replace(",", r",\allowbreak{}")


def _latex(text: str) -> str:
    return "$^2$".join(map(latex, text.split("²")))
