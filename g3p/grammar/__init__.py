"""Grammars: BNF text to rules, and what can be worked out from them."""

from g3p.grammar.issues import Finding
from g3p.grammar.reader import Examination, examine_grammar, load_grammar, parse_grammar
from g3p.grammar.rules import Grammar, Production, Rule

__all__ = [
    "Examination",
    "Finding",
    "Grammar",
    "Production",
    "Rule",
    "examine_grammar",
    "load_grammar",
    "parse_grammar",
]
