"""Drawing the programs that a grammar is checked with."""

from dataclasses import dataclass, replace

import numpy as np

from g3p._core.streams import draw_key
from g3p.grammar import Grammar
from g3p.grammar.analysis import least_depths
from g3p.grammar_check.probes import ProbeGenerator, Tree, render_trees
from g3p.trees import TreeOptions
from g3p.trees.operators.grow import Grower
from g3p.trees.options import MAX_DEPTH

EXTRA_DEPTH = 4  # Levels above a deep grammar's least depth, so that its programs can vary.
MIN_RAMPED_POPULATION = 100  # A population this large has trees of every initial depth.
MAX_PROBE_ROUNDS = 10
TARGET_PROBES = 1500
MAX_PROBES = 10_000


@dataclass(frozen=True, eq=False)
class Sample:
    """One sampled program.

    Attributes:
        tree: Its derivation tree.
        text: The text that is run: `prefix`, and then what the tree derives.
        prefix: `res0 = ` if the grammar derives expressions.
        grown: True if it was grown as in a first generation, and False if it is a probe.
    """

    tree: Tree
    text: str
    prefix: str
    grown: bool


def grow_trees(grammar: Grammar, options: TreeOptions, count: int, seed: int) -> list[Tree]:
    """Grow `count` trees as in a first generation.

    A small count is cut from a larger population, or all its trees would be shallow.
    """
    rng = np.random.default_rng(seed)
    forest = Grower(grammar, options).grow(max(count, MIN_RAMPED_POPULATION), draw_key(rng))
    first = int(rng.integers(len(forest) - count + 1))
    return [forest.tree(number) for number in range(first, first + count)]


def draw_samples(
    grammar: Grammar, options: TreeOptions, prefix: str, count: int, seed: int
) -> list[Sample]:
    """Return `count` grown programs, and then several probes of each production."""
    trees = grow_trees(grammar, options, count, seed)
    generator = ProbeGenerator(grammar, options, draw_key(np.random.default_rng([seed, 1])))
    rounds = min(MAX_PROBE_ROUNDS, max(1, TARGET_PROBES // len(generator.fitting)))
    trees += generator.probes(rounds, MAX_PROBES) + generator.extra_probes(
        generator.branching_productions(), count // 2
    )
    return [
        Sample(tree, prefix + program, prefix, grown=number < count)
        for number, (tree, program) in enumerate(
            zip(trees, render_trees(grammar, trees), strict=True)
        )
    ]


def with_enough_depth(grammar: Grammar, options: TreeOptions) -> TreeOptions:
    """Return the options, with each depth limit raised if the grammar has no program within it."""
    least = least_depths(grammar)[0]
    raised = min(least + EXTRA_DEPTH, MAX_DEPTH)
    return replace(
        options,
        max_init_depth=raised if options.max_init_depth < least else options.max_init_depth,
        max_depth=raised if options.max_depth < least else options.max_depth,
    )
