"""Mapping a span of a program's text back to the productions that wrote it.

Indenting changes only white space, block markers and loop numbers. Positions here count only the
other, significant characters, so they are the same in a tree's terminals and in its program.
"""

import re
from dataclasses import dataclass, field

from g3p.grammar import Grammar
from g3p.grammar_check.blame.failures import Failure
from g3p.grammar_check.written import first_copies
from g3p.trees.terminals import terminal_texts

ADJACENT_DISTANCE = 0.1  # Text next to an error is a little further from it than the error's own.

_INSIGNIFICANT = re.compile(r"\s|\{:|:\}|(?<=forCounter)(?:%|\d+)")


@dataclass
class _Node:
    """A tree node, and the span of its whole subtree.

    `own_spans` are those of its own terminals, with an empty span where two children meet.
    """

    production: int
    start: int
    stop: int = 0
    own_spans: list[tuple[int, int]] = field(default_factory=list)


class SourceMap:
    """Finds the productions at or near a failure, in any sample of one grammar.

    Of the copies of a written alternative it always gives the first, which `copies` maps them to.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.copies = first_copies(grammar)
        self.terminals = [terminal_texts(production) for production in grammar.productions]
        self.lengths = [[_significant_length(text) for text in each] for each in self.terminals]

    def origin(self, failure: Failure) -> int:
        """Return the production of the smallest subtree that holds all of the failure's text."""
        start, stop = _span(failure)
        nodes = self._nodes(failure.sample.tree)
        enclosing = [node for node in nodes if node.start <= start and stop <= node.stop]
        return (enclosing or nodes[:1])[-1].production

    def distances(self, failure: Failure) -> dict[int, float]:
        """Return how far from the failure each production's own text is, if it has any.

        A token such as `07` that is put together from parts counts for the node that joins them.
        """
        start, stop = _span(failure)
        if not failure.exact and stop - start > 1:  # Text on the next line is not on this one.
            start, stop = start + 1, max(start + 1, stop - 1)
        distances: dict[int, float] = {}
        for node in self._nodes(failure.sample.tree):
            inside = start <= node.start and node.stop <= stop
            if failure.exact and inside and node.stop - node.start < stop - start:
                continue
            for left, right in node.own_spans:
                gap = max(left - stop, start - right)
                distance = 0 if gap < 0 else gap + ADJACENT_DISTANCE
                distances[node.production] = min(distance, distances.get(node.production, distance))
        return distances

    def _nodes(self, tree: list[int]) -> list[_Node]:
        """Return the tree's nodes in prefix order."""
        nodes: list[_Node] = []
        unfinished: list[tuple[_Node, int]] = []  # Each with the index of its next terminal.
        offset = 0
        for production in tree:
            nodes.append(_Node(self.copies[production], offset))
            unfinished.append((nodes[-1], 0))
            while unfinished:
                node, index = unfinished.pop()
                terminals = self.terminals[node.production]
                length = self.lengths[node.production][index]
                is_last = index == len(terminals) - 1
                if terminals[index] or (index and not is_last):
                    node.own_spans.append((offset, offset + length))
                node.stop = offset = offset + length
                if not is_last:
                    unfinished.append((node, index + 1))
                    break
        return nodes


def _span(failure: Failure) -> tuple[int, int]:
    """Return the failure's span in significant characters, after the sample's prefix."""
    text, skipped = failure.sample.text, len(failure.sample.prefix)
    start = _significant_length(text[skipped : failure.start])
    return start, _significant_length(text[skipped : failure.stop])


def _significant_length(text: str) -> int:
    return len(_INSIGNIFICANT.sub("", text))
