"""A grammar for a set of cases, put together from small typed fragments."""

from g3p.grammar_generation.quoting import read_constant
from g3p.grammar_generation.writer import generate_grammar

__all__ = ["generate_grammar", "read_constant"]
