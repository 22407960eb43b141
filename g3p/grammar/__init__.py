"""Grammars: BNF text to rules, and what can be worked out from them."""

from g3p.grammar.issues import Issue
from g3p.grammar.reader import ParseResult, load_grammar, parse_grammar, try_parse_grammar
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
]
