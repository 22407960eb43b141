"""Small programs that, between them, use every production.

Grown trees favour the productions near the root, and are too large to tell which of their parts
is at fault. A probe is one production, with small random subtrees, in a small random context.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeVar

from g3p._core.streams import Streams
from g3p.grammar import Grammar
from g3p.grammar.analysis import production_depths
from g3p.grammar_check.written import first_copies
from g3p.trees import TreeOptions
from g3p.trees.rendering import Renderer

# Larger subtrees and contexts, in nodes, are used only where a rule has no other.
MAX_SUBTREE_SIZE = 16
MAX_CONTEXT_SIZE = 32

Tree = list[int]  # Production numbers in prefix order.
_Item = TypeVar("_Item")


def fitting_productions(grammar: Grammar, depths: Sequence[int], max_depth: int) -> list[int]:
    """Return the productions that occur in a tree within `max_depth`, nearest the root first.

    `depths` is what `production_depths` gives.
    """
    fitting, levels, rules = [], {0: 1}, [0]
    for rule in rules:  # A breadth-first search: the list grows meanwhile.
        for number in grammar.rules[rule].productions:
            if levels[rule] - 1 + depths[number] <= max_depth:
                fitting.append(number)
                for part in grammar.productions[number].parts:
                    if isinstance(part, int) and part not in levels:
                        levels[part] = levels[rule] + 1
                        rules.append(part)
    return fitting


def render_trees(grammar: Grammar, trees: Sequence[Tree]) -> list[str]:
    """Return the program that each tree derives."""
    texts = Renderer(grammar).texts(trees)
    return [texts[number] for number in range(len(trees))]


class ProbeGenerator:
    """Builds probes out of the small subtrees and contexts that it has made so far for each rule.

    A rule's context is a whole tree with one subtree of that rule cut out. It is held as the
    productions before the gap and those after it.

    Without `every_scope`, an extended grammar's written alternatives are each probed in as few
    scopes as will reach every rule.
    """

    def __init__(
        self, grammar: Grammar, options: TreeOptions, key: int, every_scope: bool = True
    ) -> None:
        depths = production_depths(grammar)
        self.fitting = fitting_productions(grammar, depths, options.max_depth)
        self.rule_of = [production.rule for production in grammar.productions]
        self.children = [production.children for production in grammar.productions]
        self.max_size, self.below = options.max_size, Streams(key).below
        self.subtrees: dict[int, list[Tree]] = defaultdict(list)
        self.contexts: dict[int, list[tuple[Tree, Tree]]] = defaultdict(list, {0: [([], [])]})
        for production in sorted(self.fitting, key=depths.__getitem__):
            if (children := self._child_subtrees(production)) is not None:
                self._keep_subtree([production, *chain.from_iterable(children)])
        if grammar.written is not None and not every_scope:
            self.fitting = list(self._without_repeats(first_copies(grammar)))

    def probes(self, rounds: int, maximum: int) -> list[Tree]:
        """Return a probe of each production in each round, thinned evenly to at most `maximum`."""
        tried = (self._probe(production) for _ in range(rounds) for production in self.fitting)
        probes = list(filter(None, tried))
        return probes[:: -(-len(probes) // maximum) or 1]

    def extra_probes(self, productions: Sequence[int], count: int) -> list[Tree]:
        """Return up to `count` more probes, each of a production drawn from `productions`."""
        tried = (self._probe(self._choice(productions)) for _ in range(count if productions else 0))
        return list(filter(None, tried))

    def branching_productions(self) -> list[int]:
        """Return the productions with several children, which may clash only rarely, as in `07`."""
        return [number for number in self.fitting if len(self.children[number]) > 1]

    def _without_repeats(self, copies: list[int]) -> Iterator[int]:
        """Yield the fitting productions that are a new written alternative, or use a new rule."""
        written: set[int] = set()
        rules: set[int] = set()
        for number in self.fitting:
            if copies[number] not in written or not rules.issuperset(self.children[number]):
                written.add(copies[number])
                rules.update(self.children[number])
                yield number

    def _probe(self, production: int) -> Tree | None:
        """Return a tree that uses the production, or None if it would be too large."""
        children = self._child_subtrees(production)
        contexts = self.contexts[self.rule_of[production]]
        if children is None or not contexts:
            return None
        before, after = self._choice(contexts)
        if not children:
            return [*before, production, *after]
        subtree = [production, *chain.from_iterable(children)]
        probe, start = before + subtree + after, len(before) + 1
        if len(probe) > self.max_size:
            return None
        self._keep_subtree(subtree)
        for child, part in zip(self.children[production], children, strict=True):
            if len(probe) - len(part) <= MAX_CONTEXT_SIZE or not self.contexts[child]:
                self.contexts[child].append((probe[:start], probe[start + len(part) :]))
            start += len(part)
        return probe

    def _child_subtrees(self, production: int) -> list[Tree] | None:
        """Draw a subtree for each child. Return None if one of them has none yet."""
        children = []
        for child in self.children[production]:
            if not self.subtrees[child]:
                return None
            children.append(self._choice(self.subtrees[child]))
        return children

    def _keep_subtree(self, subtree: Tree) -> None:
        kept = self.subtrees[self.rule_of[subtree[0]]]
        if len(subtree) <= (MAX_SUBTREE_SIZE if kept else self.max_size):
            kept.append(subtree)

    def _choice(self, items: Sequence[_Item]) -> _Item:
        return items[self.below(len(items))]
