"""A grammar for a set of cases, put together from small typed fragments."""

from g3p.grammar_generation.quoting import read_constant
from g3p.grammar_generation.writer import write_grammar

__all__ = ["read_constant", "write_grammar"]
