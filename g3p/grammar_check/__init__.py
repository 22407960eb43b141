"""Finding what is wrong with a grammar that reads well, from its rules and from its programs."""

from g3p.grammar_check.preflight import preflight_checks

__all__ = ["preflight_checks"]
