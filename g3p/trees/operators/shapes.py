"""Shapes: the alternatives of the start rule, when each attempt keeps to one of them.

In a mixed population, the shape that is quickest to come near crowds out the one that is right.
"""

from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths
from g3p.trees.options import TreeOptions

ANY_PRODUCTION = -1  # In place of a shape.


def shape_productions(grammar: Grammar, options: TreeOptions) -> list[int]:
    """Return the start rule's productions that fit the depth limits, if they are shapes.

    They are not if the start rule is also a part of programs, as in `<e> ::= x | (<e> + <e>)`,
    or if one of its alternatives leaves nothing to evolve.
    """
    starts = grammar.rules[0].productions
    if not options.shapes or any(0 in production.children for production in grammar.productions):
        return []
    if len(starts) < 2 or not all(grammar.productions[number].children for number in starts):
        return []
    depths = production_depths(grammar)
    limit = min(options.max_init_depth, options.max_depth)
    return [number for number in starts if depths[number] <= limit]
