"""A grammar for a set of cases, put together from small typed fragments."""

from g3p.grammar_generation.generator import generate_grammar
from g3p.grammar_generation.quoting import read_constant

__all__ = ["generate_grammar", "read_constant"]
