"""Which nodes of a tree wrote the text around a place in its program.

Indenting changes only white space, markers and loop numbers. Counting the other characters, the
*ink*, therefore gives the same position in a tree's terminals and in its laid-out program.
"""

import re
from dataclasses import dataclass, field

from g3p.grammar import Grammar
from g3p.grammar_check.blame.failures import Failure
from g3p.trees.terminals import terminal_texts

TOUCHING = 0.1  # Text next to an error is a little further from it than the error's own.

_NOT_INK = re.compile(r"\s|\{:|:\}|(?<=forCounter)(?:%|\d+)")


@dataclass
class _Node:
    """`own` holds the stretches of ink of its terminals, and the joints between its children."""

    production: int
    start: int
    stop: int = 0
    own: list[tuple[int, int]] = field(default_factory=list)


class Authors:
    def __init__(self, grammar: Grammar) -> None:
        self.pieces = [terminal_texts(production) for production in grammar.productions]
        self.inks = [[_ink(piece) for piece in each] for each in self.pieces]

    def author(self, failure: Failure) -> int:
        """The production of the smallest subtree that holds all of the failure's text."""
        start, stop = _stretch(failure)
        nodes = self._nodes(failure.sample.tree)
        holders = [node for node in nodes if node.start <= start and stop <= node.stop]
        return (holders or nodes[:1])[-1].production

    def distances(self, failure: Failure) -> dict[int, float]:
        """For the productions with text of their own, how far from the failure it is, in ink.

        A word such as `07` that is put together from pieces counts for the node that joins them.
        """
        start, stop = _stretch(failure)
        if not failure.exact and stop - start > 1:  # Text on the next line is not on this one.
            start, stop = start + 1, max(start + 1, stop - 1)
        distances: dict[int, float] = {}
        for node in self._nodes(failure.sample.tree):
            inside = start <= node.start and node.stop <= stop
            if failure.exact and inside and node.stop - node.start < stop - start:
                continue
            for left, right in node.own:
                gap = max(left - stop, start - right)
                distance = 0 if gap < 0 else gap + TOUCHING
                distances[node.production] = min(distance, distances.get(node.production, distance))
        return distances

    def _nodes(self, tree: list[int]) -> list[_Node]:
        nodes: list[_Node] = []
        unfinished: list[tuple[_Node, int]] = []  # Each with the number of its next piece.
        at = 0
        for production in tree:
            nodes.append(_Node(production, at))
            unfinished.append((nodes[-1], 0))
            while unfinished:
                node, piece = unfinished.pop()
                texts, ink = self.pieces[node.production], self.inks[node.production][piece]
                is_last = piece == len(texts) - 1
                if texts[piece] or (piece and not is_last):
                    node.own.append((at, at + ink))
                node.stop = at = at + ink
                if not is_last:
                    unfinished.append((node, piece + 1))
                    break
        return nodes


def _stretch(failure: Failure) -> tuple[int, int]:
    text, skipped = failure.sample.text, len(failure.sample.prefix)
    return _ink(text[skipped : failure.start]), _ink(text[skipped : failure.stop])


def _ink(text: str) -> int:
    return len(_NOT_INK.sub("", text))
