"""Subtree crossover, and mutation that regrows or wraps a subtree."""

from math import ceil
from typing import NamedTuple

import numpy as np

from g3p._core import intrinsics
from g3p._core.arrays import Indices, offsets_of
from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths
from g3p.trees.nursery import Nursery
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer, Rendering
from g3p.trees.splicing import Subtree, Trees

# After this many draws that break a limit, the operator leaves its tree as it is.
ATTEMPTS = 100
APART = 64  # Unused items, which keep two threads' small tables out of one cache line.
DRAFT_ROOM = 1 << 16  # At first, in nodes and in bytes.


class Litter(NamedTuple):
    """One thread's share of a generation: some elites, then the children of some pairs."""

    elites: Indices
    pairs: range
    pool: Indices  # The selected parents.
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
        self.in_mother = self.table([0] * (self.rules + APART))
        self.in_father = self.table([0] * (self.rules + APART))
        most_open = options.max_size + max([len(rules) for rules in children])
        self.open_rules = self.table(np.empty(most_open, np.int32))
        self.open_levels = self.table(np.empty(most_open, np.int32))
        self.tables.append(np.empty(options.max_size, np.int64))
        self.unfinished = intrinsics.int64s(self.tables[len(self.tables) - 1])
        self.hers, self.his, self.graft = [Subtree(self.renderer.widths) for _ in range(3)]
        self.make_drafts(DRAFT_ROOM, DRAFT_ROOM)

    def table(self, values: "list[int] | np.ndarray") -> intrinsics.View:
        self.tables.append(np.asarray(values, np.int32))
        return intrinsics.int32s(self.tables[len(self.tables) - 1])

    def make_drafts(self, nodes: int, length: int) -> None:
        """Room for a pair's two crossed trees, and for three more in each mutation of each."""
        most = 2 * (1 + 3 * ceil(self.mutations))
        self.drafts = Trees(Nursery().room_for(most, nodes, length, False))
        self.drafts.open(0, 0, 0, nodes, length)

    def breed(self, litter: Litter, parents: Rendering, children: Rendering) -> bool:
        """Write the litter's elites and children. False if there was no room for them."""
        population, offspring = Trees(parents), Trees(children)
        nodes, text = litter.nodes, litter.text
        offspring.open(litter.first, nodes.start, text.start, nodes.stop, text.stop)
        for elite in litter.elites:
            self.hers.take(population, elite)
            offspring.splice(self.hers, self.hers)
        self.pool, self.pool_size = intrinsics.int64s(litter.pool), len(litter.pool)
        self.streams = Streams(litter.key)
        self.make_pairs(population, offspring, litter.pairs.start, litter.pairs.stop)
        if self.drafts.is_full:
            self.make_drafts(2 * self.drafts.node_limit, 2 * self.drafts.byte_limit)
            return self.breed(litter, parents, children)
        return not offspring.is_full

    def make_pairs(self, population: Trees, offspring: Trees, start: int, stop: int) -> None:
        released = intrinsics.release_gil()
        for pair in range(start, stop):
            self.drafts.open(0, 0, 0, self.drafts.node_limit, self.drafts.byte_limit)
            self.streams.open(pair)
            self.mate(population)
            if not (self.deliver(self.hers, offspring) and self.deliver(self.his, offspring)):
                break
        intrinsics.acquire_gil(released)

    def mate(self, population: Trees) -> None:
        """Draw two of the selected parents, and make `hers` and `his` their children."""
        crossing = self.streams.chance(self.crossover)
        for _ in range(ATTEMPTS):
            first = self.streams.below(self.pool_size)
            second = first + 1 + self.streams.below(max(1, self.pool_size - 1))
            self.hers.take(population, self.pool[first])
            self.his.take(population, self.pool[second % self.pool_size])
            self.hers.fetch()
            self.his.fetch()
            if not crossing:
                break
            self.draw_crossing()
            if self.fits(self.hers, self.his) and self.fits(self.his, self.hers):
                self.swap()
                break

    def draw_crossing(self) -> None:
        """Draw a symbol that both parents have, then one of its nodes in each."""
        rule = self.draw_shared_rule()
        self.draw_node(self.hers, rule)
        self.draw_node(self.his, rule)

    def draw_shared_rule(self) -> int:
        """The rules are counted in the order in which they come in the father."""
        in_mother, in_father, shared = self.in_mother, self.in_father, 0
        self.mark_rules(self.hers, in_mother)
        self.mark_rules(self.his, in_father)
        for rule in range(self.rules):
            shared += in_mother[rule] & in_father[rule]
        skip, node, rule = self.streams.below(shared), self.his.first, 0
        while skip >= 0:
            rule = self.rule_of[self.his.productions[node]]
            skip, node = skip - in_mother[rule], node + 1
            in_mother[rule] = 0
        return rule

    def mark_rules(self, tree: Subtree, marks: intrinsics.View) -> None:
        productions, rule_of = tree.productions, self.rule_of
        for rule in range(self.rules):
            marks[rule] = 0
        for node in range(tree.first, tree.stop):
            marks[rule_of[productions[node]]] = 1

    def draw_node(self, tree: Subtree, rule: int) -> None:
        """Move to one of the tree's nodes of that rule, uniformly."""
        first, stop = self.first_choice[rule], self.first_choice[rule + 1]
        skip = self.streams.below(tree.count_between(tree.first, tree.stop, first, stop))
        tree.move_to(tree.find(skip, first, stop))

    def fits(self, cut: Subtree, scion: Subtree) -> bool:
        if cut.size_with(scion) > self.max_size:
            return False
        return cut.deepest_level_with(scion) < self.max_depth

    def swap(self) -> None:
        if self.drafts.splice(self.hers, self.his) and self.drafts.splice(self.his, self.hers):
            self.hers.take(self.drafts, 0)
            self.his.take(self.drafts, 1)

    def deliver(self, child: Subtree, offspring: Trees) -> bool:
        """Mutate a child and append it to the offspring. False if there is no room."""
        owed, mutated, first = self.mutations, False, self.drafts.count
        while owed >= 1 or (owed > 0 and self.streams.chance(owed)):
            if mutated and self.drafts.splice(child, self.graft):
                child.take(self.drafts, self.drafts.count - 1)
                self.drafts.keep_only(child, first)
            owed, mutated = owed - 1, self.draw_mutation(child)
        if self.drafts.is_full:
            return False
        if mutated:
            return offspring.splice(child, self.graft)
        return offspring.splice(child, child)

    def draw_mutation(self, child: Subtree) -> bool:
        """Move to a random node, and grow a `graft` for it that keeps the tree within limits."""
        wraps = self.wrapping > 0 and self.streams.chance(self.wrapping)
        for _ in range(ATTEMPTS):
            size = child.stop - child.first
            child.move_to(child.first + self.streams.below(size))
            rule, level = self.rule_of[child.productions[child.root]], child.levels[child.root]
            room = min(self.max_depth - level + 1, self.mutation_depth)
            room = max(room, self.choice_depths[self.first_choice[rule]])
            most_nodes = self.max_size - size + child.end - child.root
            if self.regrow(rule, level, level + room, most_nodes):
                if not wraps or self.wrap(child):
                    return True
                self.drafts.drop_from(self.drafts.count - 1)
        return False

    def wrap(self, old: Subtree) -> bool:
        """Put the old subtree inside `graft`, in place of an inner node of the same rule.

        So `a` can become `a - 2`, and a block can gain a statement or become the body of a loop.
        """
        productions, root, seen = self.graft.productions, self.graft.first, 0
        hole = root
        for node in range(root + 1, self.graft.stop):
            if self.rule_of[productions[node]] == self.rule_of[productions[root]]:
                seen += 1
                hole = node if self.streams.below(seen) == 0 else hole
        self.graft.move_to(hole)
        size = old.stop - old.first - (old.end - old.root) + self.graft.size_with(old)
        if not seen or size > self.max_size or not self.fits(self.graft, old):
            return False
        if self.drafts.splice(self.graft, old):
            self.graft.take(self.drafts, self.drafts.count - 1)
        return True

    def regrow(self, rule: int, level: int, floor: int, most_nodes: int) -> bool:
        """Make `graft` a random subtree, with its terminals above the level `floor`."""
        productions, levels = self.drafts.productions, self.drafts.levels
        self.open_rules[0], self.open_levels[0] = rule, level
        root = self.drafts.nodes
        still_open, count, length = 1, 0, 0
        room = min(most_nodes, self.drafts.node_limit - root)
        while still_open:
            if count + still_open > room:
                self.drafts.is_full |= room < most_nodes
                return False
            still_open -= 1
            level = self.open_levels[still_open]
            production = self.choose(self.open_rules[still_open], floor - level)
            productions[root + count], levels[root + count] = production, level
            count, length = count + 1, length + self.graft.widths[production]
            child = self.first_child[production + 1]
            while child > self.first_child[production]:
                child -= 1
                self.open_rules[still_open] = self.children[child]
                self.open_levels[still_open] = level + 1
                still_open += 1
        if not self.drafts.has_room(count, length):
            return False
        start = self.drafts.length
        self.renderer.write(
            productions, root, self.drafts.text, start, self.drafts.places, self.unfinished
        )
        self.drafts.close(count, length)
        self.graft.take(self.drafts, self.drafts.count - 1)
        return True

    def choose(self, rule: int, room: int) -> int:
        """One of the rule's productions that fit in `room` levels, uniformly."""
        first, stop = self.first_choice[rule], self.first_choice[rule + 1]
        while self.choice_depths[stop - 1] > room:
            stop -= 1
        return self.choices[first + self.streams.below(stop - first)]
