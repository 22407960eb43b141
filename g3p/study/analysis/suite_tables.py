"""The tables of a large study, as entries that the terminal, the page and LaTeX all show."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from string import ascii_uppercase
from typing import NamedTuple

from g3p.study.analysis.formatting import Entry, p_statement, percent, significance_mark
from g3p.study.analysis.statistics import Proportion
from g3p.study.analysis.suites import THRESHOLDS, Suite
from g3p.study.analysis.table import CellResults, SuccessTable

# The rates that each value of `Entry.shade` stands for. They follow `THRESHOLDS`.
SHADES = ("0%", "under 25%", "25% or more", "75% or more", "100%")


class Heading(NamedTuple):
    """The head of a row or a column."""

    text: str
    letter: str = ""  # A configuration's short name, for where its label does not fit.

    def name(self, use_letter: bool) -> str:
        return self.letter if use_letter and self.letter else self.text


class Group(NamedTuple):
    """A suite's or a problem's rows of a table."""

    title: str
    rows: list[tuple[Heading, list[Entry]]]


class SuiteTable(NamedTuple):
    """A table whose rows are grouped by suite or by problem."""

    name: str
    caption: str
    columns: list[Heading]
    groups: list[Group]
    notes: tuple[str, ...] = ()

    @property
    def entries(self) -> list[Entry]:
        return [entry for group in self.groups for _, row in group.rows for entry in row]

    @property
    def key(self) -> dict[str, str]:
        """The label of each configuration, by its letter."""
        rows = (heading for group in self.groups for heading, _ in group.rows)
        return {each.letter: each.text for each in (*self.columns, *rows) if each.letter}

    @property
    def is_empty(self) -> bool:
        return not any(entry.value or entry.crashed for entry in self.entries)

    @property
    def is_shaded(self) -> bool:
        return any(entry.shade is not None for entry in self.entries)


def shade(proportion: Proportion) -> int:
    """Return the index in `SHADES` of the proportion's rate."""
    hits, runs = proportion
    return (hits > 0) + sum(100 * hits >= least * runs for least in THRESHOLDS)


def _letter(number: int) -> str:
    """Return A to Z for 0 to 25, and then AA, AB and so on."""
    more, last = divmod(number, len(ascii_uppercase))
    return (_letter(more - 1) if more else "") + ascii_uppercase[last]


def lettered(labels: Iterable[str]) -> list[Heading]:
    return [Heading(label, _letter(number)) for number, label in enumerate(labels)]


def problem_table(
    suites: Sequence[Suite],
    name: str,
    entry: Callable[[CellResults], Entry],
    caption: str,
    *notes: str,
) -> SuiteTable:
    """Return a table with a row for each problem, and a column for each configuration."""
    groups = []
    for suite in suites[:-1] or suites:
        rows = [
            (Heading(problem.removeprefix(f"{suite.name}/")), [*map(entry, cells)])
            for problem, cells in suite.rows.items()
        ]
        groups.append(Group(suite.title, rows))
    return SuiteTable(name, caption, lettered(suites[-1].columns), groups, notes)


def successes_table(
    table: SuccessTable, suites: Sequence[Suite], simplified: bool = False
) -> SuiteTable:
    """Return the successes on each problem. The usual number of runs is left to the caption."""
    sizes = Counter(len(cell.done) for cell in table.cells if cell.done)
    usual = max(sizes, key=lambda size: (sizes[size], size), default=0)

    def entry(cell: CellResults) -> Entry:
        proportion = cell.simplified if simplified else cell.successes
        mark, crashed = (
            ("", 0) if simplified else (significance_mark(cell.stars), len(cell.crashed))
        )
        if not proportion or not proportion.runs:
            return Entry(crashed=crashed)
        hits, runs = proportion
        value = str(hits) if runs == usual else f"{hits}/{runs}"
        return Entry(value, mark=mark, crashed=crashed, shade=shade(proportion))

    caption = _counted(suites, simplified)
    caption += f", out of {usual:,} run{'s' * (usual > 1)}" if usual else ""
    caption += ", or of as many as shown." if len(sizes) > 1 else "."
    if simplified:
        return problem_table(suites, "simplified", entry, caption)
    notes = table.notes()
    if any(cell.stars for cell in table.cells):
        notes.append("Arrows mark losses. Among so many problems, some marks come by chance.")
    return problem_table(suites, "successes", entry, caption, *notes)


def _counted(suites: Sequence[Suite], simplified: bool) -> str:
    """Return the words that say which success a table counts."""
    if all(row[0].measure == "solved" for row in suites[-1].rows.values()):
        return "Solutions of the training cases"
    return f"Successes of programs {'once simplified' if simplified else 'as found'}"


def summary_table(suites: Sequence[Suite], simplified: bool = False) -> SuiteTable:
    """Return each configuration's totals on each suite. Only successes as found are ranked."""
    groups = [
        Group(
            suite.title,
            [(own, _summary_row(suite, own.text, simplified)) for own in lettered(suite.columns)],
        )
        for suite in suites
    ]
    names = ["Problems", "Once", *(f"{least}%" for least in THRESHOLDS)]
    names += ["Per seed", "Runs", "Simplified", "Mean rank"]
    rows = [row for group in groups for _, row in group.rows]
    shown = [any(entry.value for entry in column) for column in zip(*rows, strict=True)]
    shown[0] = any(
        0 < suite.summary(label, simplified).problems < len(suite.rows)
        for suite in suites
        for label in suite.columns
    )
    for row in rows:
        row[:] = compress(row, shown)
    names = [*compress(names, shown)]
    return SuiteTable(
        "suites-simplified" if simplified else "suites",
        f"{_counted(suites, simplified)}, by suite.",
        [*map(Heading, names)],
        groups,
        _summary_notes(suites, names),
    )


def _summary_row(suite: Suite, label: str, simplified: bool) -> list[Entry]:
    summary, after = suite.summary(label, simplified), suite.summary(label, simplified=True)
    rank = suite.ranking.mean_ranks.get(label)
    values = [
        *(f"{count:,}" for count in (summary.problems, summary.once, *summary.reliably)),
        f"{summary.per_seed:.1f}",
        percent(summary.runs.rate) if summary.problems else "",
        percent(after.runs.rate) if after.problems and not simplified else "",
        f"{rank:.2f}" if rank and not simplified else "",
    ]
    return [Entry(value if summary.problems else "") for value in values]


def _summary_notes(suites: Sequence[Suite], columns: Sequence[str]) -> tuple[str, ...]:
    meanings = {
        "Problems": "Problems: those with a finished run. Only they are counted.",
        "Once": "Once, 25%, 75%, 100%: the problems solved in at least one run, and in at least "
        "that share of runs.",
        "Per seed": "Per seed: the mean number of problems that a seed solves.",
        "Runs": "Runs: the share that succeed.",
        "Simplified": "Simplified: that share once their programs are simplified.",
        "Mean rank": "Mean rank: by success rate on each problem, where 1 is best.",
    }
    notes = [meanings[column] for column in columns if column in meanings]
    p_values = {suite.name: suite.ranking.p_value for suite in suites}
    tests = [
        f"{name}, {p_statement(value)}" for name, value in p_values.items() if value is not None
    ]
    if tests and "Mean rank" in columns:
        notes.append(f"Friedman's test of equal ranks: {'; '.join(tests)}.")
    return tuple(notes)


def pairs_table(suites: Sequence[Suite]) -> SuiteTable:
    """Return each configuration's wins and losses against each other one."""
    headings = lettered(suites[-1].columns)

    def entry(suite: Suite, first: Heading, second: Heading) -> Entry:
        if not (pair := suite.comparisons.get((first.text, second.text))):
            return Entry()
        return Entry(
            f"{pair.wins}–{pair.losses}", p_statement(pair.p_holm), significance_mark(pair.stars)
        )

    groups = [
        Group(
            suite.title,
            [(own, [entry(suite, own, other) for other in headings]) for own in headings],
        )
        for suite in suites
    ]
    return SuiteTable(
        "pairs",
        "Head to head: the problems on which the row's success rate, as found, is above the "
        "column's, and those on which it is below.",
        headings,
        groups,
        (
            "Stars mark a row that is better across problems, and arrows one that is worse, at "
            "p < 0.1, 0.05 and 0.01: Wilcoxon's exact signed-rank test on the rates, with Holm's "
            "correction over all pairs.",
        ),
    )
