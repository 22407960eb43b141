"""Subtree crossover and subtree mutation.

Each pair of children is made by `crossover`, and each child then goes through `mutate`, by default
once. In plain Python, with `TreeOptions` as `options` and a `random.Random` as `rng`:

```python
from collections import namedtuple

from g3p.grammar.analysis import production_depths, weighted_choices

Node = namedtuple("Node", "rule production children")

def subtrees(tree, path=()):  # In prefix order, each with the child numbers that lead to it.
    yield path, tree
    for number, child in enumerate(tree.children):
        yield from subtrees(child, (*path, number))

def replace(tree, path, donor):
    if not path:
        return donor
    children = list(tree.children)
    children[path[0]] = replace(children[path[0]], path[1:], donor)
    return tree._replace(children=children)

def fits(tree, options):
    levels = [1 + len(path) for path, _ in subtrees(tree)]
    return len(levels) <= options.max_size and max(levels) + 1 <= options.max_depth

def crossover(mating_pool, options, rng, attempts=100):
    if rng.random() >= options.crossover:
        return rng.sample(mating_pool, 2)
    for _ in range(attempts):
        first, second = rng.sample(mating_pool, 2)
        in_first = {node.rule for _, node in subtrees(first)}
        in_second = dict.fromkeys(node.rule for _, node in subtrees(second))
        rule = rng.choice([rule for rule in in_second if rule in in_first])
        path1, subtree1 = rng.choice([(p, n) for p, n in subtrees(first) if n.rule == rule])
        path2, subtree2 = rng.choice([(p, n) for p, n in subtrees(second) if n.rule == rule])
        children = replace(first, path1, subtree2), replace(second, path2, subtree1)
        if all(fits(child, options) for child in children):
            return children
    return first, second

def mutate(tree, grammar, options, rng, attempts=100):
    depths, weighted = production_depths(grammar), weighted_choices(grammar)

    def regrow(rule, depth_left):
        productions = sorted(weighted[rule], key=lambda p: depths[p])
        depth_left = max(depth_left, depths[productions[0]])  # Even if mutation_depth is less.
        production = rng.choice([p for p in productions if depths[p] <= depth_left])
        rules = grammar.productions[production].children
        return Node(rule, production, [regrow(child, depth_left - 1) for child in rules])

    for _ in range(attempts):
        path, old = rng.choice(list(subtrees(tree)))
        depth_left = min(options.max_depth - len(path), options.mutation_depth or options.max_depth)
        child = replace(tree, path, regrow(old.rule, depth_left))
        if fits(child, options):
            return child
    return tree
```

`Breeder` makes the same draws on flat arrays, without the GIL, except that it abandons a new
subtree as soon as it passes `max_size`. It also has options that the paper lacks: a new subtree may
wrap the old one (`Breeder.wrap`) or borrow from the mate (see `regrowth`).
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from g3p import protocols
from g3p._core import intrinsics
from g3p._core.arrays import Indices
from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.trees.operators.regrowth import Regrower
from g3p.trees.operators.shapes import shape_productions
from g3p.trees.operators.splicing import Subtree, TreeBuffer
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Rendering

# After this many draws that break a limit, the operator leaves its tree as it is.
MAX_ATTEMPTS = 100
NO_PARENT = protocols.NO_PARENT  # Bound here, to be a C integer.
CENSUS_SIZE = 1 << 17  # Integers, for the counts of the parents' rules.
PADDING = 64  # Unused items, which keep two threads' small tables out of one cache line.


class Batch(NamedTuple):
    """One thread's share of a generation: some elites, then the children of some pairs."""

    elites: Indices
    pairs: range
    mating_pool: Indices  # The selected parents, as tree numbers: flat, or a row for each pair.
    lineage: Indices  # Flat. It gets the two parents of each child of all the pairs.
    key: int  # Seeds the generation's random streams.
    first_tree: int  # The number of the first tree that it writes.
    nodes: range  # The part of the node arrays that it may fill.
    text: range  # The part of the text buffer that it may fill.


class Breeder:
    """Makes children in pairs. Pair k draws from stream k alone, so any thread can make it."""

    def __init__(self, grammar: Grammar, options: TreeOptions) -> None:
        self.max_depth, self.max_size = options.max_depth, options.max_size
        self.crossover, self.mutations = options.crossover, options.mutations
        self.mutation_depth = options.mutation_depth or options.max_depth
        self.wrapping = options.wrapping
        self.borrowing, self.distinct = options.borrowing, options.distinct
        self.fixed_nodes = 1 if shape_productions(grammar, options) else 0
        # Room for a pair's two crossed trees, and three more for each mutation of each.
        self.regrower = Regrower(grammar, options, 2 * (1 + 3 * ceil(self.mutations)))
        self.rule_of, self.first_production = self.regrower.rule_of, self.regrower.first_production
        self.in_first = self.regrower.table([0] * (len(grammar.rules) + PADDING))
        self.slot_size = 2 * len(grammar.rules) + 2
        self.slots = max(2, CENSUS_SIZE >> (2 * len(grammar.rules)).bit_length())
        self.census = self.regrower.table(np.empty(self.slots * self.slot_size, np.int32))
        self.counted = self.regrower.table(np.empty(self.slots + PADDING, np.int32))
        self.first, self.second = [Subtree(self.regrower.renderer.text_lengths) for _ in range(2)]
        self.replacement = self.regrower.subtree

    def breed(self, batch: Batch, parents: Rendering, children: Rendering) -> bool:
        """Write the batch's elites and children. Return False if they outgrow its ranges."""
        population, offspring = TreeBuffer(parents), TreeBuffer(children)
        nodes, text = batch.nodes, batch.text
        offspring.open(batch.first_tree, nodes.start, text.start, nodes.stop, text.stop)
        for elite in batch.elites:
            self.first.point_at(population, elite)
            offspring.splice(self.first, self.first)
        self.mating_pool = intrinsics.int64s(batch.mating_pool)
        self.pool_size, self.is_paired = len(batch.mating_pool), batch.mating_pool.ndim == 2
        self.lineage = intrinsics.int64s(batch.lineage)
        self.streams = self.regrower.streams = Streams(batch.key)
        self.scratch = self.regrower.scratch
        self.make_pairs(population, offspring, batch.pairs.start, batch.pairs.stop)
        if self.scratch.is_full:
            self.regrower.enlarge_scratch()
            return self.breed(batch, parents, children)
        return not offspring.is_full

    def make_pairs(
        self, population: TreeBuffer, offspring: TreeBuffer, start: int, stop: int
    ) -> None:
        released = intrinsics.release_gil()
        for slot in range(self.slots):
            self.counted[slot] = NO_PARENT
        for pair in range(start, stop):
            self.regrower.clear_scratch()
            self.streams.open(pair)
            self.cross(population, pair)
            self.emit(self.first, self.second, offspring, 2 * pair)
            self.emit(self.second, self.first, offspring, 2 * pair + 1)
            if self.scratch.is_full or offspring.is_full:
                break
        intrinsics.acquire_gil(released)

    def cross(self, population: TreeBuffer, pair: int) -> None:
        """Take or draw two parents, and leave their children in `first` and `second`."""
        crosses = self.streams.chance(self.crossover)
        for _ in range(MAX_ATTEMPTS):
            one, other = 2 * pair, 2 * pair + 1
            if not self.is_paired:
                one = self.streams.below(self.pool_size)
                other = (one + 1 + self.streams.below(max(1, self.pool_size - 1))) % self.pool_size
            one, other = self.mating_pool[one], self.mating_pool[other]
            self.first.point_at(population, one)
            self.second.point_at(population, other)
            self.note_parents(2 * pair, one, NO_PARENT)
            self.note_parents(2 * pair + 1, other, NO_PARENT)
            self.first.prefetch()
            self.second.prefetch()
            if not crosses:
                break
            self.draw_crossover_points(one, other)
            if self.fits(self.first, self.second) and self.fits(self.second, self.first):
                self.note_crossing(2 * pair, self.first, one, other)
                self.note_crossing(2 * pair + 1, self.second, other, one)
                self.swap()
                break

    def note_parents(self, child: int, first: int, second: int) -> None:
        self.lineage[2 * child], self.lineage[2 * child + 1] = first, second

    def note_crossing(self, child: int, target: Subtree, parent: int, donor: int) -> None:
        """Note both parents. The first gives the root, as the donor does in the root's place."""
        if target.root == target.tree_start:
            self.note_parents(child, donor, parent)
        else:
            self.note_parents(child, parent, donor)

    def draw_crossover_points(self, one: int, other: int) -> None:
        """Draw a rule that both parents use, then one of its nodes in each.

        The shared rules are numbered as they first occur in the second parent.
        """
        census, in_first, shared = self.census, self.in_first, 0
        first = self.take_census(self.first, one, -1)
        second = self.take_census(self.second, other, first)
        for at in range(census[first]):
            in_first[census[first + 2 * at + 1]] = census[first + 2 * at + 2]
        for at in range(census[second]):
            shared += in_first[census[second + 2 * at + 1]] > 0
        skip, at = self.streams.below(shared), second - 1
        while skip >= 0:
            at += 2
            skip -= in_first[census[at]] > 0
        self.draw_node(self.first, census[at], in_first[census[at]])
        self.draw_node(self.second, census[at], census[at + 1])
        for at in range(census[first]):
            in_first[census[first + 2 * at + 1]] = 0

    def take_census(self, tree: Subtree, parent: int, in_use: int) -> int:
        """Return where `census` has the parent's rules, leaving the place `in_use` as it is.

        That holds their number, and then each rule with its number of nodes, in the order in which
        they first occur. Selection favors a few parents, so most are counted only once.
        """
        census, counts, found = self.census, self.in_first, 0
        productions, rule_of = tree.productions, self.rule_of
        slot = parent & (self.slots - 1)
        if self.counted[slot] != parent and slot * self.slot_size == in_use:
            slot ^= 1
        start = slot * self.slot_size
        if self.counted[slot] == parent:
            return start
        for node in range(tree.tree_start, tree.tree_stop):
            rule = rule_of[productions[node]]
            count = counts[rule]
            census[start + 2 * found + 1], counts[rule] = rule, count + 1
            found += count == 0
        for node in range(found):
            rule = census[start + 2 * node + 1]
            census[start + 2 * node + 2], counts[rule] = counts[rule], 0
        self.counted[slot], census[start] = parent, found
        return start

    def draw_node(self, tree: Subtree, rule: int, count: int) -> None:
        """Move to one of the tree's `count` nodes of that rule, uniformly."""
        start, stop = self.first_production[rule], self.first_production[rule + 1]
        tree.move_to(tree.find_node(self.streams.below(count), start, stop))

    def fits(self, target: Subtree, donor: Subtree) -> bool:
        """Return whether the target's tree keeps to the limits with the donor in its place."""
        if target.size_with(donor) > self.max_size:
            return False
        return target.max_level_with(donor) < self.max_depth

    def swap(self) -> None:
        self.scratch.splice(self.first, self.second)
        if self.scratch.splice(self.second, self.first):  # It fails too if the first did.
            self.first.point_at(self.scratch, 0)
            self.second.point_at(self.scratch, 1)

    def emit(self, child: Subtree, mate: Subtree, offspring: TreeBuffer, number: int) -> None:
        """Mutate a child and append it to the offspring, unless a buffer is full.

        A mutation is applied only when the next is due, so the last goes straight to the offspring.
        """
        remaining, mutated, first_scratch = self.mutations, False, self.scratch.count
        while remaining >= 1 or (remaining > 0 and self.streams.chance(remaining)):
            if mutated and self.scratch.splice(child, self.replacement):
                child.point_at(self.scratch, self.scratch.count - 1)
                self.scratch.compact(child, first_scratch)
            remaining, mutated = remaining - 1, self.draw_mutation(child, mate)
            if mutated and self.regrower.has_borrowed and self.lineage[2 * number + 1] == NO_PARENT:
                self.lineage[2 * number + 1] = self.lineage[2 * (number ^ 1)]  # The mate's parent.
        if self.scratch.is_full:
            return
        if mutated:
            offspring.splice(child, self.replacement)
        else:
            offspring.splice(child, child)

    def draw_mutation(self, child: Subtree, mate: Subtree) -> bool:
        """Move to a random node and grow its `replacement`. Return False if no attempt fits."""
        wraps = self.happens(self.wrapping)
        size = child.tree_stop - child.tree_start
        for _ in range(MAX_ATTEMPTS):
            node = self.fixed_nodes + self.streams.below(size - self.fixed_nodes)
            child.move_to(child.tree_start + node)
            self.regrower.borrows = False
            if self.happens(self.borrowing):
                self.regrower.borrow_from(mate)
            rule, level = self.rule_of[child.productions[child.root]], child.levels[child.root]
            depth_left = min(self.max_depth - level + 1, self.mutation_depth)
            depth_left = max(depth_left, self.regrower.min_depth(rule))
            max_nodes = self.max_size - size + child.end - child.root
            if self.regrower.grow(rule, level, level + depth_left, max_nodes):
                is_idle = self.distinct and self.replacement.has_nodes_of(child)
                if not is_idle and (not wraps or self.wrap(child)):
                    return True
                self.scratch.truncate(self.scratch.count - 1)
        return False

    def happens(self, probability: float) -> bool:
        """Draw an event. One that is switched off draws nothing, and so shifts no later draw."""
        return probability > 0 and self.streams.chance(probability)

    def wrap(self, old: Subtree) -> bool:
        """Put the old subtree inside `replacement`, in place of an inner node of the same rule.

        So `a` can become `a - 2`, and a block can gain a statement or become the body of a loop.
        Return False if there is no such node, or if the child would pass a limit.
        """
        productions, root, seen = self.replacement.productions, self.replacement.tree_start, 0
        hole = root
        for node in range(root + 1, self.replacement.tree_stop):
            if self.rule_of[productions[node]] == self.rule_of[productions[root]]:
                seen += 1  # Reservoir sampling.
                hole = node if self.streams.below(seen) == 0 else hole
        self.replacement.move_to(hole)
        size = old.tree_stop - old.tree_start - (old.end - old.root)
        size += self.replacement.size_with(old)
        if not seen or size > self.max_size or not self.fits(self.replacement, old):
            return False
        if self.scratch.splice(self.replacement, old):
            self.replacement.point_at(self.scratch, self.scratch.count - 1)
        return True
