"""Telling a grammar over NumPy columns from one in which `x` or `np` is an ordinary variable."""

import re

from g3p.grammar import Grammar
from g3p.grammar_check.sampled.name_search import NameSearch
from g3p.problems.cases import Cases
from g3p.sandbox.python.numpy_dialect import NUMPY, TABLE
from g3p.sandbox.sandbox import Sandbox, with_dialect

_MARKS = {TABLE: "[", NUMPY: "."}


def with_dialect_of(grammar: Grammar, sandbox: Sandbox, cases: Cases | None) -> Sandbox:
    """Return a sandbox for the grammar's programs.

    `x` is the table if `[` follows it in every program, and `np` is NumPy if `.` does. No program
    can then bind them.
    """
    parts = (part for each in grammar.productions for part in each.parts)
    text = "\n".join(part for part in parts if isinstance(part, str))
    likely = {
        name
        for name, mark in _MARKS.items()
        if re.search(rf"(?m)\b{name} *(\{mark}|$)", text)
        and not re.search(rf"\b(for|lambda) {name}\b", text)
    }
    followers = NameSearch(grammar, likely).followers
    return with_dialect(sandbox, (n for n in likely if followers[n] == {_MARKS[n]}), cases)
