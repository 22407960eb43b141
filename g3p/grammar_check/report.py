"""The result of checking a grammar, and how its rules are shown in the issues."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from g3p.grammar import Grammar, Production, Rule
from g3p.grammar.issues import SEVERITIES, Issue, Severity, printable

MAX_ALTERNATIVE_LENGTH = 160
MAX_ITEMS_LISTED = 8

_NEEDS_QUOTES = re.compile(r"""[|#'"\\]|::=|<[^\s<>]+>""")


@dataclass(frozen=True)
class SampleStats:
    """How the sampled programs fared. The fields are JSON keys of `g3p grammar check`.

    The shares are of the grown programs only, as probes are not like the programs of a run.

    Attributes:
        grown: The number of programs grown as in a first generation.
        probes: The number of probes.
        cases: The number of cases that each valid program was run on.
        valid_share: The share that is valid Python.
        native_share: The share that the native engine runs, or None without that engine.
        error_free_share: The share that runs on those cases with no error, or None without cases.
    """

    grown: int
    probes: int
    cases: int
    valid_share: float
    native_share: float | None
    error_free_share: float | None


@dataclass
class CheckReport:
    """Everything that the checks found.

    Attributes:
        grammar: None if the reader found errors.
        issues: The most severe first.
        stats: None if no programs were tried.
        prefix: What is put before each program: `res0 = ` if they are expressions.
    """

    grammar: Grammar | None
    issues: list[Issue] = field(default_factory=list)
    stats: SampleStats | None = None
    prefix: str = ""

    @property
    def broken(self) -> bool:
        """Whether any issue is an error."""
        return any(issue.severity == "error" for issue in self.issues)

    def add(self, issues: Iterable[Issue]) -> None:
        """Add issues, keeping the most severe first."""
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
    """Return an issue at the position of a rule or a production."""
    shown = None
    if isinstance(part, Production):
        written = grammar.written and grammar.written[part.line, part.column]
        head = written[0] if written else grammar.rules[part.rule].name
        shown = f"<{head}> ::= {as_bnf(grammar, part)}"
    return Issue(severity, kind, message, grammar.path, part.line, part.column, shown, evidence)


def as_bnf(grammar: Grammar, production: Production) -> str:
    """Return the alternative on one line, with quotes only where they are needed.

    One with non-terminals in an extended grammar is shown as typed, which fits all its scopes.
    """
    if grammar.written and production.children:
        text = printable(grammar.written[production.line, production.column][1])
    else:
        text = "".join(
            _terminal(part) if isinstance(part, str) else f"<{grammar.rules[part].name}>"
            for part in production.parts
        )
    return text[:MAX_ALTERNATIVE_LENGTH] + "..." * (len(text) > MAX_ALTERNATIVE_LENGTH) or "''"


def format_list(items: list[str]) -> str:
    """Join the first few items with commas, and count the rest."""
    rest = len(items) - MAX_ITEMS_LISTED
    return ", ".join(items[:MAX_ITEMS_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def _terminal(text: str) -> str:
    return text if text.isprintable() and not _NEEDS_QUOTES.search(text) else repr(text)
