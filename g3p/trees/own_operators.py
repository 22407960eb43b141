"""Making a generation with the user's own variation or initializer, one `Tree` at a time."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain
from typing import TypeAlias

import numpy as np

from g3p._core.arrays import Indices
from g3p.errors import InputError
from g3p.protocols import NO_PARENT
from g3p.trees.forest import Forest
from g3p.trees.tree import Tree, TreeGrammar, flatten

MAX_ATTEMPTS = 10  # Calls for one individual, while its tree is beyond the limits.

# Calls an operator's method, then a check of what it returns. An error in either names it.
Operator: TypeAlias = Callable[..., Tree]


def first_generation(
    create: Operator, grammar: TreeGrammar, size: int, rng: np.random.Generator
) -> Forest:
    def tree() -> Tree:
        for attempt in range(1, MAX_ATTEMPTS + 1):
            made = create(grammar, rng, check=_check(grammar, attempt == MAX_ATTEMPTS))
            if _fits(made):
                break
        return made

    return _forest([tree() for _ in range(size)])


def next_generation(
    vary: Operator,
    grammar: TreeGrammar,
    population: Forest,
    pairs: Indices,
    count: int,
    elites: Indices,
    rng: np.random.Generator,
) -> tuple[Forest, Indices]:
    """Return the elites and `count` children, and their lineage. A pair has a child each way."""

    @cache
    def individual(row: int) -> Tree:
        part = slice(population.starts[row], population.stops[row])
        nodes, levels = population.nodes[part].tolist(), population.levels[part].tolist()
        return Tree(grammar, nodes, levels, (row,))

    trees, check = list(map(individual, elites.tolist())), _check(grammar, False)
    lineage = [(row, NO_PARENT) for row in elites.tolist()]
    for parent, mate in np.hstack([pairs, pairs[:, ::-1]]).reshape(-1, 2)[:count].tolist():
        attempts = (
            vary(individual(parent), individual(mate), rng, check=check)
            for _ in range(MAX_ATTEMPTS)
        )
        trees.append(next(filter(_fits, attempts), individual(parent)))
        lineage.append(_parents(trees[-1], parent, mate))
    return _forest(trees), np.array(lineage, np.int64)


def _parents(child: Tree, parent: int, mate: int) -> tuple[int, int]:
    """Return those of the two that the child has parts of. Only a grown tree has no source."""
    sources = flatten(child)[2]
    known = [row for row in sources if row in (parent, mate)] or ([parent] if sources else [])
    first, second, *_ = *known, NO_PARENT, NO_PARENT
    return first, second


def _fits(tree: Tree) -> bool:
    return tree.size <= tree.grammar.max_size and tree.depth <= tree.grammar.max_depth


def _check(grammar: TreeGrammar, must_fit: bool) -> Callable[[Tree], None]:
    def check(tree: Tree) -> None:
        grammar.require(tree, grammar.start)
        if must_fit and not _fits(tree):
            raise InputError(
                f"{MAX_ATTEMPTS} trees in a row are beyond --max-size or --max-depth. The last has "
                f"size {tree.size:,} and depth {tree.depth:,}"
            )

    return check


def _forest(trees: Sequence[Tree]) -> Forest:
    productions, levels, _ = zip(*map(flatten, trees), strict=True)
    return Forest.packed(
        np.fromiter(chain.from_iterable(productions), np.int32),
        np.fromiter(chain.from_iterable(levels), np.int16),
        np.array(list(map(len, levels)), np.int64),
    )
