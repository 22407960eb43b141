"""Grammars: BNF text to rules, and what can be worked out from them.

`reader` is the entry point. It parses the text with `syntax`, validates it with `checks`, and
builds the `Grammar` of `rules`. `analysis` computes depths, recursion and reachability.
`extended` adds weights and rules with parameters.
"""

from g3p.grammar.issues import Issue
from g3p.grammar.reader import (
    ParseResult,
    load_grammar,
    parse_grammar,
    try_parse_grammar,
    used_alternatives,
)
from g3p.grammar.rules import Grammar, Production, Rule

__all__ = [
    "Grammar",
    "Issue",
    "ParseResult",
    "Production",
    "Rule",
    "load_grammar",
    "parse_grammar",
    "try_parse_grammar",
    "used_alternatives",
]
