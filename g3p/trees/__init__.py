"""Derivation trees, the representation of grammar-guided GP.

`representation` is what the generation loop calls, and `forest` says how trees are stored. The
operators are in `grow`, `variation` and `simplification`. `rendering` turns trees into program
text, and `parsing` turns text back into a tree.
"""

from g3p.trees.options import TreeOptions
from g3p.trees.representation import GrammarRepresentation

__all__ = ["GrammarRepresentation", "TreeOptions"]
