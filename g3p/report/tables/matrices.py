"""Tables with a row for each configuration and a column for each problem, for page and LaTeX."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from g3p._core.escaping import latex
from g3p.study.analysis.formatting import (
    LOSS_MARK,
    Entry,
    interval_text,
    percent,
    significance_mark,
)
from g3p.study.analysis.table import CellResults, SuccessTable

_MAX_INLINE_COLUMNS = 3
_LOSS_NOTE = "Arrows mark losses, at the same levels."


class Matrix(NamedTuple):
    """One measure, with a row of entries for each configuration's label."""

    name: str
    caption: str
    problems: list[str]
    rows: dict[str, list[Entry]]
    notes: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not any(entry.value or entry.crashed for row in self.rows.values() for entry in row)


def seconds_text(seconds: float) -> str:
    return f"{seconds:,.0f}" if seconds >= 100 else f"{seconds:.3g}"


def success_notes(table: SuccessTable) -> list[str]:
    losses = [_LOSS_NOTE] if any(cell.stars < 0 for cell in table.cells) else []
    return [*table.notes(), *losses]


def matrices(table: SuccessTable) -> dict[str, Matrix]:
    """Return every matrix of a small study, by the name of its LaTeX file."""

    def matrix(
        name: str, entry: Callable[[CellResults], Entry], caption: str, *notes: str
    ) -> Matrix:
        lines = zip(table.configurations, *table.rows.values(), strict=True)
        rows = {label: [*map(entry, cells)] for label, *cells in lines}
        return Matrix(name, caption, [*table.rows], rows, notes)

    made = [
        matrix(
            "successes",
            _successes,
            "Successes out of the runs that finished, with the rate's 95% Wilson interval.",
            *success_notes(table),
        )._replace(problems=table.rate_titles),
        matrix(
            "simplified",
            _simplified,
            "Simplified: the runs whose simplified program passes every training and test case.",
        ),
        matrix(
            "generalization",
            _generalization,
            "Generalization rate: of the runs that solved the training cases, the share whose "
            "solution also passed every test case.",
        ),
        matrix("sizes", _sizes, "Median size of the solutions, as found and once simplified."),
        matrix("times", _times, "Seconds of evolution: the median run, and all runs together."),
    ]
    return {each.name: each for each in made}


def _successes(cell: CellResults) -> Entry:
    proportion, crashed = cell.successes, len(cell.crashed)
    if not proportion.runs:
        return Entry(crashed=crashed)
    return Entry(
        f"{proportion.hits}/{proportion.runs}",
        interval_text(proportion, "–"),
        significance_mark(cell.stars),
        crashed,
    )


def _simplified(cell: CellResults) -> Entry:
    proportion = cell.simplified
    return (
        Entry(f"{proportion.hits}/{proportion.runs}", interval_text(proportion, "–"))
        if proportion
        else Entry()
    )


def _generalization(cell: CellResults) -> Entry:
    proportion = cell.generalization
    return (
        Entry(percent(proportion.rate), f"{proportion.hits} of {proportion.runs}")
        if proportion
        else Entry()
    )


def median_sizes(cell: CellResults) -> list[float]:
    """Return the solutions' median size as found and once simplified, or [] if there are none."""
    solved = [run for run in cell.done if run["solved"]]
    return [median(run[key] for run in solved) for key in ("size", "size_simplified") if solved]


def _sizes(cell: CellResults) -> Entry:
    sizes = median_sizes(cell)
    return Entry(f"{sizes[0]:g}", f"{sizes[1]:g} simplified") if sizes else Entry()


def _times(cell: CellResults) -> Entry:
    if not (seconds := [run["seconds"] for run in cell.done]):
        return Entry()
    return Entry(seconds_text(median(seconds)), f"{seconds_text(sum(seconds))} in all")


def as_latex(matrix: Matrix, warnings: Sequence[str] = ()) -> str:
    """Return a float to `\\input`, which shrinks to the text's width. Warnings become comments."""
    caption = " ".join([matrix.caption, *matrix.notes])
    rows = [_latex_row(*row) for row in matrix.rows.items()]
    header = ["Configuration", *map(latex, matrix.problems)]
    body = [" & ".join(header) + r" \\", r"\midrule", *rows]
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        *(f"% {latex(warning)}" for warning in warnings),
        *latex_float(matrix.name, caption, len(matrix.problems), body),
    ]
    return "\n".join(lines) + "\n"


def latex_float(
    name: str,
    caption: str,
    columns: int,
    body: Sequence[str],
    before: Sequence[str] = (),
    after: Sequence[str] = (),
) -> list[str]:
    """Return the lines of a float whose table has a column of heads, and `columns` of values."""
    return [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{latex(caption)}}}",
        rf"\label{{tab:{name}}}",
        r"\smallskip",
        *before,
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{l{'c' * columns}}}",
        r"\toprule",
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        *after,
        r"\end{table}",
    ]


def _latex_row(label: str, entries: list[Entry]) -> str:
    """Return a row with details beside their values or, in a wide table, on a line below."""
    values, details = [*map(latex_value, entries)], [*map(_latex_detail, entries)]
    if len(entries) > _MAX_INLINE_COLUMNS and any(details):
        above, below = " & ".join([latex(label), *values]), " & ".join(["", *details])
        return f"{above} \\\\[-2pt]\n{below} \\\\[2pt]"
    cells = (" ".join(pair).rstrip() for pair in zip(values, details, strict=True))
    return " & ".join([latex(label), *cells]) + r" \\"


def latex_value(entry: Entry) -> str:
    """Return the entry's value, with its mark as a superscript."""
    mark = entry.mark.replace("*", "{*}").replace(LOSS_MARK, r"{\downarrow}")
    return (latex(entry.value) or "--") + (f"$^{{{mark}}}$" if mark else "")


def _latex_detail(entry: Entry) -> str:
    parts = filter(None, [entry.detail, f"{entry.crashed} crashed" if entry.crashed else ""])
    text = latex("; ".join(parts))
    return rf"{{\scriptsize({text})}}" if text else ""
