"""What a check reports, and how a grammar's text is shown in it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from g3p.grammar import Grammar, Production, Rule
from g3p.grammar.issues import SEVERITIES, Issue, Severity

MAX_ALTERNATIVE_LENGTH = 160
MAX_ITEMS_LISTED = 8

_NEEDS_QUOTES = re.compile(r"""[|#'"\\]|::=|<[^\s<>]+>""")


@dataclass(frozen=True)
class SampleStats:
    """Shares of the `grown` programs; None where there is no native engine, or there are no cases.

    The `probes` are not in them, as they are not like the programs of a run.
    """

    grown: int
    probes: int
    cases: int
    valid_share: float
    native_share: float | None
    error_free_share: float | None


@dataclass
class CheckReport:
    """`grammar` is None if the text has faults, and `stats` if no programs were tried."""

    grammar: Grammar | None
    issues: list[Issue] = field(default_factory=list)
    stats: SampleStats | None = None
    prefix: str = ""

    @property
    def broken(self) -> bool:
        return any(issue.severity == "error" for issue in self.issues)

    def add(self, issues: Iterable[Issue]) -> None:
        """Keeps the gravest first."""
        self.issues += issues
        self.issues.sort(key=lambda issue: SEVERITIES.index(issue.severity))


def issue_at(
    grammar: Grammar,
    part: Rule | Production,
    severity: Severity,
    kind: str,
    message: str,
    evidence: str = "",
) -> Issue:
    """A symptom at the place of a rule or a production."""
    shown = None
    if isinstance(part, Production):
        shown = f"<{grammar.rules[part.rule].name}> ::= {as_bnf(grammar, part)}"
    return Issue(severity, kind, message, grammar.path, part.line, part.column, shown, evidence)


def as_bnf(grammar: Grammar, production: Production) -> str:
    """The alternative on one line, with quotes only where they are needed."""
    text = "".join(
        _terminal(part) if isinstance(part, str) else f"<{grammar.rules[part].name}>"
        for part in production.parts
    )
    return text[:MAX_ALTERNATIVE_LENGTH] + "..." * (len(text) > MAX_ALTERNATIVE_LENGTH) or "''"


def format_list(items: list[str]) -> str:
    extra_probes = len(items) - MAX_ITEMS_LISTED
    return ", ".join(items[:MAX_ITEMS_LISTED]) + (
        f" and {extra_probes:,} more" if extra_probes > 0 else ""
    )


def _terminal(text: str) -> str:
    return text if text.isprintable() and not _NEEDS_QUOTES.search(text) else repr(text)
