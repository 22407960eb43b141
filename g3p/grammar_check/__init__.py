"""Finding what is wrong with a grammar that reads well, from its rules and from its programs."""

from g3p.grammar_check.preflight import quick_checks

__all__ = ["quick_checks"]
