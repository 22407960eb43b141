"""Subtree crossover, and mutation that regrows or wraps a subtree."""

from math import ceil
from typing import NamedTuple

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Indices, offsets_of
from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths
from g3p.trees.buffers import Buffers
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer, Rendering
from g3p.trees.splicing import Subtree, TreeBuffer

# After this many draws that break a limit, the operator leaves its tree as it is.
MAX_ATTEMPTS = 100
PADDING = 64  # Unused items, which keep two threads' small tables out of one cache line.
SCRATCH_CAPACITY = 1 << 16  # At first, in nodes and in bytes.


class Batch(NamedTuple):
    """One thread's share of a generation: some elites, then the children of some pairs."""

    elites: Indices
    pairs: range
    mating_pool: Indices  # The selected parents.
    key: int
    first: int  # The number of its first tree, and the stretches of the arrays that it may fill.
    nodes: range
    text: range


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
        by_depth = [p for r in grammar.rules for p in sorted(r.productions, key=depths.__getitem__)]
        self.tables: list[np.ndarray] = []
        self.rule_of = self.table([production.rule for production in grammar.productions])
        self.first_child = self.table(offsets_of([len(rules) for rules in children]))
        self.children = self.table([rule for rules in children for rule in rules])
        self.first_choice = self.table([0] + [rule.productions.stop for rule in grammar.rules])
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
        self.tables.append(np.asarray(values, np.int32))
        return intrinsics.int32s(self.tables[len(self.tables) - 1])

    def allocate_scratch(self, nodes: int, length: int) -> None:
        """Room for a pair's two crossed trees, and for three more in each mutation of each."""
        max_trees = 2 * (1 + 3 * ceil(self.mutations))
        self.scratch = TreeBuffer(Buffers().allocate(max_trees, nodes, length, False))
        self.scratch.open(0, 0, 0, nodes, length)

    def breed(self, batch: Batch, parents: Rendering, children: Rendering) -> bool:
        """Write the litter's elites and children. False if there was no room for them."""
        population, offspring = TreeBuffer(parents), TreeBuffer(children)
        nodes, text = batch.nodes, batch.text
        offspring.open(batch.first, nodes.start, text.start, nodes.stop, text.stop)
        for elite in batch.elites:
            self.first.point_at(population, elite)
            offspring.splice(self.first, self.first)
        self.mating_pool, self.pool_size = (
            intrinsics.int64s(batch.mating_pool),
            len(batch.mating_pool),
        )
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
        """Draw two of the selected parents, and make `first` and `second` their children."""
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
        """Draw a symbol that both parents have, then one of its nodes in each."""
        rule = self.draw_shared_rule()
        self.draw_node(self.first, rule)
        self.draw_node(self.second, rule)

    def draw_shared_rule(self) -> int:
        """The rules are counted in the order in which they come in the father."""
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
        productions, rule_of = tree.productions, self.rule_of
        for rule in range(self.rules):
            marks[rule] = 0
        for node in range(tree.tree_start, tree.tree_stop):
            marks[rule_of[productions[node]]] = 1

    def draw_node(self, tree: Subtree, rule: int) -> None:
        """Move to one of the tree's nodes of that rule, uniformly."""
        first, stop = self.first_choice[rule], self.first_choice[rule + 1]
        skip = self.streams.below(tree.count_nodes(tree.tree_start, tree.tree_stop, first, stop))
        tree.move_to(tree.find_node(skip, first, stop))

    def fits(self, target: Subtree, donor: Subtree) -> bool:
        if target.size_with(donor) > self.max_size:
            return False
        return target.max_level_with(donor) < self.max_depth

    def swap(self) -> None:
        if self.scratch.splice(self.first, self.second) and self.scratch.splice(
            self.second, self.first
        ):
            self.first.point_at(self.scratch, 0)
            self.second.point_at(self.scratch, 1)

    def emit(self, child: Subtree, offspring: TreeBuffer) -> bool:
        """Mutate a child and append it to the offspring. False if there is no room."""
        remaining, mutated, first = self.mutations, False, self.scratch.count
        while remaining >= 1 or (remaining > 0 and self.streams.chance(remaining)):
            if mutated and self.scratch.splice(child, self.replacement):
                child.point_at(self.scratch, self.scratch.count - 1)
                self.scratch.compact(child, first)
            remaining, mutated = remaining - 1, self.draw_mutation(child)
        if self.scratch.is_full:
            return False
        if mutated:
            return offspring.splice(child, self.replacement)
        return offspring.splice(child, child)

    def draw_mutation(self, child: Subtree) -> bool:
        """Move to a random node, and grow a `replacement` for it within the limits."""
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
        """
        productions, root, seen = self.replacement.productions, self.replacement.tree_start, 0
        hole = root
        for node in range(root + 1, self.replacement.tree_stop):
            if self.rule_of[productions[node]] == self.rule_of[productions[root]]:
                seen += 1
                hole = node if self.streams.below(seen) == 0 else hole
        self.replacement.move_to(hole)
        size = (
            old.tree_stop - old.tree_start - (old.end - old.root) + self.replacement.size_with(old)
        )
        if not seen or size > self.max_size or not self.fits(self.replacement, old):
            return False
        if self.scratch.splice(self.replacement, old):
            self.replacement.point_at(self.scratch, self.scratch.count - 1)
        return True

    def regrow(self, rule: int, level: int, end_level: int, max_nodes: int) -> bool:
        """Make `replacement` a random subtree, with its terminals above the level `end_level`."""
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
        """One of the rule's productions that fit in `depth_left` levels, uniformly."""
        first, stop = self.first_choice[rule], self.first_choice[rule + 1]
        while self.choice_depths[stop - 1] > depth_left:
            stop -= 1
        return self.choices[first + self.streams.below(stop - first)]
