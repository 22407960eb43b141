"""Tables with a row for each configuration and a column for each problem, for page and LaTeX."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from g3p._core.escaping import latex
from g3p.study.analysis.printing import interval_text, percent
from g3p.study.analysis.table import Cell, Table

_FEW_COLUMNS = 3
_LOSS = "↓"
_LOSSES = "Arrows mark losses, at the same levels."


class Entry(NamedTuple):
    value: str = ""  # Empty where there is nothing to measure.
    detail: str = ""
    mark: str = ""
    crashed: int = 0


class Matrix(NamedTuple):
    name: str
    caption: str
    problems: list[str]
    rows: dict[str, list[Entry]]
    remarks: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not any(entry.value or entry.crashed for row in self.rows.values() for entry in row)


def mark_of(cell: Cell) -> str:
    return "*" * cell.stars + _LOSS * -cell.stars


def seconds_text(seconds: float) -> str:
    return f"{seconds:,.0f}" if seconds >= 100 else f"{seconds:.3g}"


def success_notes(table: Table) -> list[str]:
    losses = [_LOSSES] if any(cell.stars < 0 for cell in table.cells) else []
    return [*table.notes(), *losses]


def matrices(table: Table) -> dict[str, Matrix]:
    def matrix(name: str, entry: Callable[[Cell], Entry], caption: str, *remarks: str) -> Matrix:
        lines = zip(table.configurations, *table.rows.values(), strict=True)
        rows = {label: [*map(entry, cells)] for label, *cells in lines}
        return Matrix(name, caption, [*table.rows], rows, remarks)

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


def _successes(cell: Cell) -> Entry:
    share, crashed = cell.successes, len(cell.crashed)
    if not share.runs:
        return Entry(crashed=crashed)
    return Entry(f"{share.hits}/{share.runs}", interval_text(share, "–"), mark_of(cell), crashed)


def _simplified(cell: Cell) -> Entry:
    share = cell.simplified
    return Entry(f"{share.hits}/{share.runs}", interval_text(share, "–")) if share else Entry()


def _generalization(cell: Cell) -> Entry:
    share = cell.generalization
    return Entry(percent(share.rate), f"{share.hits} of {share.runs}") if share else Entry()


def _sizes(cell: Cell) -> Entry:
    if not (solved := [run for run in cell.done if run["solved"]]):
        return Entry()
    found, simplified = (median(run[key] for run in solved) for key in ("size", "size_simplified"))
    return Entry(f"{found:g}", f"{simplified:g} simplified")


def _times(cell: Cell) -> Entry:
    if not (seconds := [run["seconds"] for run in cell.done]):
        return Entry()
    return Entry(seconds_text(median(seconds)), f"{seconds_text(sum(seconds))} in all")


def as_latex(matrix: Matrix, warnings: Sequence[str] = ()) -> str:
    """A float to `\\input`, which shrinks if it is wider than the text. Warnings are comments."""
    caption = " ".join([matrix.caption, *matrix.remarks])
    rows = [_latex_row(*row) for row in matrix.rows.items()]
    header = ["Configuration", *map(latex, matrix.problems)]
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,graphicx}",
            *(f"% {latex(warning)}" for warning in warnings),
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{latex(caption)}}}",
            rf"\label{{tab:{matrix.name}}}",
            r"\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{l{'c' * len(matrix.problems)}}}",
            r"\toprule",
            " & ".join(header) + r" \\",
            r"\midrule",
            *rows,
            r"\bottomrule",
            r"\end{tabular}}",
            "\\end{table}\n",
        ]
    )


def _latex_row(label: str, entries: list[Entry]) -> str:
    """Details go beside their values or, in a wide table, on a line below."""
    values, details = [*map(_latex_value, entries)], [*map(_latex_detail, entries)]
    if len(entries) > _FEW_COLUMNS and any(details):
        above, below = " & ".join([latex(label), *values]), " & ".join(["", *details])
        return f"{above} \\\\[-2pt]\n{below} \\\\[2pt]"
    cells = (" ".join(two).rstrip() for two in zip(values, details, strict=True))
    return " & ".join([latex(label), *cells]) + r" \\"


def _latex_value(entry: Entry) -> str:
    mark = entry.mark.replace("*", "{*}").replace(_LOSS, r"{\downarrow}")
    return (latex(entry.value) or "--") + (f"$^{{{mark}}}$" if mark else "")


def _latex_detail(entry: Entry) -> str:
    parts = filter(None, [entry.detail, f"{entry.crashed} crashed" if entry.crashed else ""])
    text = latex("; ".join(parts))
    return rf"{{\scriptsize({text})}}" if text else ""
