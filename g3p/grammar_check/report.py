"""What a check reports, and how a grammar's text is shown in it."""

import re
from dataclasses import dataclass
from typing import Literal

from g3p.errors import located
from g3p.grammar import Grammar, Production, Rule
from g3p.grammar.issues import INDENT

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
LONGEST_ALTERNATIVE = 160
ITEMS_LISTED = 8

_NEEDS_QUOTES = re.compile(r"""[|#'"\\]|::=|<[^\s<>]+>""")


@dataclass(frozen=True)
class Symptom:
    """An error stops a run, a warning is probably a mistake, and a note may well be meant.

    `production` is the alternative at that place, as BNF. `evidence` is indented lines.
    """

    severity: Severity
    kind: str
    message: str
    path: str
    line: int | None = None
    column: int | None = None
    production: str | None = None
    evidence: str = ""

    @property
    def explanation(self) -> str:
        shown = self.production and INDENT + self.production
        return "\n".join(filter(None, [self.message, shown, self.evidence]))

    def placed(self, text: str) -> str:
        return located(text, self.path, self.line, self.column)


def about(
    grammar: Grammar,
    part: Rule | Production,
    severity: Severity,
    kind: str,
    message: str,
    evidence: str = "",
) -> Symptom:
    """A symptom at the place of a rule or a production."""
    shown = None
    if isinstance(part, Production):
        shown = f"<{grammar.rules[part.rule].name}> ::= {as_bnf(grammar, part)}"
    return Symptom(severity, kind, message, grammar.path, part.line, part.column, shown, evidence)


def as_bnf(grammar: Grammar, production: Production) -> str:
    """The alternative on one line, with quotes only where they are needed."""
    text = "".join(
        _terminal(part) if isinstance(part, str) else f"<{grammar.rules[part].name}>"
        for part in production.parts
    )
    return text[:LONGEST_ALTERNATIVE] + "..." * (len(text) > LONGEST_ALTERNATIVE) or "''"


def listed(items: list[str]) -> str:
    more = len(items) - ITEMS_LISTED
    return ", ".join(items[:ITEMS_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def printable(text: str) -> str:
    """With control characters spelled out, so that they cannot act on a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _terminal(text: str) -> str:
    return text if text.isprintable() and not _NEEDS_QUOTES.search(text) else repr(text)
