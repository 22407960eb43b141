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
subtree as soon as it passes `max_size`. It also has an optional second mutation, `Breeder.wrap`.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Indices, offsets_of
from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths, weighted_choices
from g3p.trees.buffers import Buffers
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer, Rendering
from g3p.trees.splicing import Subtree, TreeBuffer

# After this many draws that break a limit, the operator leaves its tree as it is.
MAX_ATTEMPTS = 100
PADDING = 64  # Unused items, which keep two threads' small tables out of one cache line.
SCRATCH_CAPACITY = 1 << 16  # In nodes and in bytes. It doubles whenever it is too small.


class Batch(NamedTuple):
    """One thread's share of a generation: some elites, then the children of some pairs."""

    elites: Indices
    pairs: range
    mating_pool: Indices  # The selected parents, as tree numbers.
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
        self.renderer = Renderer(grammar)

        depths = production_depths(grammar)
        children = [production.children for production in grammar.productions]
        weighted = weighted_choices(grammar)
        by_depth = [p for choices in weighted for p in sorted(choices, key=depths.__getitem__)]
        self.tables: list[np.ndarray] = []
        self.rule_of = self.table([production.rule for production in grammar.productions])
        self.first_child = self.table(offsets_of([len(rules) for rules in children]))
        self.children = self.table([rule for rules in children for rule in rules])
        self.first_production = self.table([0] + [rule.productions.stop for rule in grammar.rules])
        self.first_choice = self.table(offsets_of([len(choices) for choices in weighted]))
        self.choices = self.table(by_depth)
        self.choice_depths = self.table([depths[number] for number in by_depth])

        self.rules = len(grammar.rules)
        self.in_first = self.table([0] * (self.rules + PADDING))
        self.in_second = self.table([0] * (self.rules + PADDING))
        max_open = options.max_size + max([len(rules) for rules in children])
        self.open_rules = self.table(np.empty(max_open, np.int32))
        self.open_levels = self.table(np.empty(max_open, np.int32))
        self.tables.append(np.empty(options.max_size, np.int64))
        self.render_stack = intrinsics.int64s(self.tables[len(self.tables) - 1])
        self.first, self.second, self.replacement = [
            Subtree(self.renderer.text_lengths) for _ in range(3)
        ]
        self.allocate_scratch(SCRATCH_CAPACITY, SCRATCH_CAPACITY)

    def table(self, values: "list[int] | np.ndarray") -> intrinsics.View:
        """Return a pointer to those values as 32-bit integers, valid while the breeder lives."""
        self.tables.append(np.asarray(values, np.int32))
        return intrinsics.int32s(self.tables[len(self.tables) - 1])

    def allocate_scratch(self, nodes: int, length: int) -> None:
        """Make room for a pair's two crossed trees, and three more for each mutation of each."""
        max_trees = 2 * (1 + 3 * ceil(self.mutations))
        self.scratch = TreeBuffer(Buffers().allocate(max_trees, nodes, length, False))
        self.scratch.open(0, 0, 0, nodes, length)

    def breed(self, batch: Batch, parents: Rendering, children: Rendering) -> bool:
        """Write the batch's elites and children. Return False if they outgrow its ranges."""
        population, offspring = TreeBuffer(parents), TreeBuffer(children)
        nodes, text = batch.nodes, batch.text
        offspring.open(batch.first_tree, nodes.start, text.start, nodes.stop, text.stop)
        for elite in batch.elites:
            self.first.point_at(population, elite)
            offspring.splice(self.first, self.first)
        self.mating_pool = intrinsics.int64s(batch.mating_pool)
        self.pool_size = len(batch.mating_pool)
        self.streams = Streams(batch.key)
        self.make_pairs(population, offspring, batch.pairs.start, batch.pairs.stop)
        if self.scratch.is_full:
            self.allocate_scratch(2 * self.scratch.node_limit, 2 * self.scratch.byte_limit)
            return self.breed(batch, parents, children)
        return not offspring.is_full

    def make_pairs(
        self, population: TreeBuffer, offspring: TreeBuffer, start: int, stop: int
    ) -> None:
        released = intrinsics.release_gil()
        for pair in range(start, stop):
            self.scratch.open(0, 0, 0, self.scratch.node_limit, self.scratch.byte_limit)
            self.streams.open(pair)
            self.cross(population)
            if not (self.emit(self.first, offspring) and self.emit(self.second, offspring)):
                break
        intrinsics.acquire_gil(released)

    def cross(self, population: TreeBuffer) -> None:
        """Draw two parents from the mating pool, and leave their children in `first`, `second`."""
        crosses = self.streams.chance(self.crossover)
        for _ in range(MAX_ATTEMPTS):
            one = self.streams.below(self.pool_size)
            other = one + 1 + self.streams.below(max(1, self.pool_size - 1))
            self.first.point_at(population, self.mating_pool[one])
            self.second.point_at(population, self.mating_pool[other % self.pool_size])
            self.first.prefetch()
            self.second.prefetch()
            if not crosses:
                break
            self.draw_crossover_points()
            if self.fits(self.first, self.second) and self.fits(self.second, self.first):
                self.swap()
                break

    def draw_crossover_points(self) -> None:
        """Draw a rule that both parents use, then one of its nodes in each."""
        rule = self.draw_shared_rule()
        self.draw_node(self.first, rule)
        self.draw_node(self.second, rule)

    def draw_shared_rule(self) -> int:
        """Draw one of the rules in both parents, numbered as they first occur in the second."""
        in_first, in_second, shared = self.in_first, self.in_second, 0
        self.mark_rules(self.first, in_first)
        self.mark_rules(self.second, in_second)
        for rule in range(self.rules):
            shared += in_first[rule] & in_second[rule]
        skip, node, rule = self.streams.below(shared), self.second.tree_start, 0
        while skip >= 0:
            rule = self.rule_of[self.second.productions[node]]
            skip, node = skip - in_first[rule], node + 1
            in_first[rule] = 0
        return rule

    def mark_rules(self, tree: Subtree, marks: intrinsics.View) -> None:
        """Set `marks[rule]` to 1 for the rules that the tree uses, and to 0 for the others."""
        productions, rule_of = tree.productions, self.rule_of
        for rule in range(self.rules):
            marks[rule] = 0
        for node in range(tree.tree_start, tree.tree_stop):
            marks[rule_of[productions[node]]] = 1

    def draw_node(self, tree: Subtree, rule: int) -> None:
        """Move to one of the tree's nodes of that rule, uniformly."""
        start, stop = self.first_production[rule], self.first_production[rule + 1]
        skip = self.streams.below(tree.count_nodes(tree.tree_start, tree.tree_stop, start, stop))
        tree.move_to(tree.find_node(skip, start, stop))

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

    def emit(self, child: Subtree, offspring: TreeBuffer) -> bool:
        """Mutate a child and append it to the offspring. Return False if a buffer is full.

        A mutation is applied only when the next is due, so the last goes straight to the offspring.
        """
        remaining, mutated, first_scratch = self.mutations, False, self.scratch.count
        while remaining >= 1 or (remaining > 0 and self.streams.chance(remaining)):
            if mutated and self.scratch.splice(child, self.replacement):
                child.point_at(self.scratch, self.scratch.count - 1)
                self.scratch.compact(child, first_scratch)
            remaining, mutated = remaining - 1, self.draw_mutation(child)
        if self.scratch.is_full:
            return False
        if mutated:
            return offspring.splice(child, self.replacement)
        return offspring.splice(child, child)

    def draw_mutation(self, child: Subtree) -> bool:
        """Move to a random node and grow its `replacement`. Return False if no attempt fits."""
        wraps = self.wrapping > 0 and self.streams.chance(self.wrapping)
        for _ in range(MAX_ATTEMPTS):
            size = child.tree_stop - child.tree_start
            child.move_to(child.tree_start + self.streams.below(size))
            rule, level = self.rule_of[child.productions[child.root]], child.levels[child.root]
            depth_left = min(self.max_depth - level + 1, self.mutation_depth)
            depth_left = max(depth_left, self.choice_depths[self.first_choice[rule]])
            max_nodes = self.max_size - size + child.end - child.root
            if self.regrow(rule, level, level + depth_left, max_nodes):
                if not wraps or self.wrap(child):
                    return True
                self.scratch.truncate(self.scratch.count - 1)
        return False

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

    def regrow(self, rule: int, level: int, end_level: int, max_nodes: int) -> bool:
        """Make `replacement` a random subtree of the rule, from `level` to before `end_level`.

        Return False if it would have more than `max_nodes` nodes, or if the scratch buffer is full.
        """
        productions, levels = self.scratch.productions, self.scratch.levels
        self.open_rules[0], self.open_levels[0] = rule, level
        root = self.scratch.nodes
        open_count, count, length = 1, 0, 0
        capacity = min(max_nodes, self.scratch.node_limit - root)
        while open_count:
            if count + open_count > capacity:
                self.scratch.is_full |= capacity < max_nodes
                return False
            open_count -= 1
            level = self.open_levels[open_count]
            production = self.draw_production(self.open_rules[open_count], end_level - level)
            productions[root + count], levels[root + count] = production, level
            count, length = count + 1, length + self.replacement.text_lengths[production]
            child = self.first_child[production + 1]
            while child > self.first_child[production]:
                child -= 1
                self.open_rules[open_count] = self.children[child]
                self.open_levels[open_count] = level + 1
                open_count += 1
        if not self.scratch.has_capacity(count, length):
            return False
        start = self.scratch.length
        self.renderer.write(
            productions,
            root,
            self.scratch.text,
            start,
            self.scratch.text_offsets,
            self.render_stack,
        )
        self.scratch.commit(count, length)
        self.replacement.point_at(self.scratch, self.scratch.count - 1)
        return True

    def draw_production(self, rule: int, depth_left: int) -> int:
        """Draw by weight among the rule's productions that fit in `depth_left` levels."""
        start, stop = self.first_choice[rule], self.first_choice[rule + 1]
        while self.choice_depths[stop - 1] > depth_left:
            stop -= 1
        return self.choices[start + self.streams.below(stop - start)]
