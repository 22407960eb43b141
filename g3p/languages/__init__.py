"""What a program's text means: how it is scored on cases, and what the user gets at the end.

Derivation trees only make text. A language gives it a meaning: Python in the sandbox, or whatever
a user's own evaluator says.
"""

from typing import TYPE_CHECKING, Protocol

from g3p._core.arrays import Errors, Indices
from g3p._core.program_texts import Texts
from g3p._core.threads import Workers
from g3p.grammar import Grammar
from g3p.problems.cases import Cases

if TYPE_CHECKING:
    from g3p.trees import TreeOptions


class Scorer(Protocol):
    """Scores programs on one set of cases. Both are given by their numbers."""

    @property
    def fallbacks(self) -> int:
        """How many of the programs given to `errors` so far did not run in compiled code."""

    def errors(self, texts: Texts, programs: Indices, cases: Indices) -> Errors:
        """`errors[program, case]`: finite, and 0 for a pass."""

    def count_passes(self, texts: Texts, programs: Indices, cases: Indices) -> Indices:
        """How many of the cases, in order, each program passes before its first failure."""


class Language(Protocol):
    @property
    def suffix(self) -> str:
        """Of a file that holds an exported program."""

    def check(self, grammar: Grammar, options: "TreeOptions") -> None:
        """Raise InputError if the grammar's programs cannot work, and warn if that is doubtful."""

    def scorer(self, cases: Cases, workers: Workers) -> Scorer: ...

    def export(self, program: str) -> str:
        """The text that the user gets."""
