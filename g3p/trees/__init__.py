"""Derivation trees: grow, cross, mutate, render, simplify."""

from g3p.trees.options import TreeOptions
from g3p.trees.representation import GrammarRepresentation

__all__ = ["GrammarRepresentation", "TreeOptions"]
