"""Replacing a subtree, in a tree and in its text at once.

A child is mostly its parent, and copying the parent's text is far quicker than rendering anew.
"""

import numpy as np

from g3p._core import intrinsics
from g3p.trees.rendering import Rendering

STRIDE = 32  # Nodes that a search counts in one go, which the C compiler vectorizes.
LONGEST_TEXT = (1 << 31) - 1  # Of one tree, as places have 32 bits.


class Trees:
    """A rendering's trees, and a stretch of its arrays in which more can be written."""

    def __init__(self, rendering: Rendering) -> None:
        forest, texts = rendering.forest, rendering.texts
        self.rendering = rendering
        self.productions = intrinsics.int32s(forest.nodes)
        self.levels = intrinsics.int16s(forest.levels)
        self.places = intrinsics.int32s(rendering.places)
        self.text = intrinsics.uint8s(texts.buffer)
        self.starts, self.stops = intrinsics.int64s(forest.starts), intrinsics.int64s(forest.stops)
        self.text_starts = intrinsics.int64s(texts.starts)
        self.text_stops = intrinsics.int64s(texts.stops)

    def open(self, first: int, nodes: int, length: int, node_limit: int, byte_limit: int) -> None:
        """Begin to write, from the tree with that number and from those places in the arrays."""
        self.count, self.nodes, self.length = first, nodes, length
        self.node_limit, self.byte_limit = node_limit, byte_limit
        self.is_full = False

    def has_room(self, nodes: int, length: int) -> bool:
        """For another tree of that size and text. Once there was not, there never is."""
        self.is_full |= self.nodes + nodes > self.node_limit
        self.is_full |= self.length + length > self.byte_limit or length > LONGEST_TEXT
        return not self.is_full

    def close(self, nodes: int, length: int) -> None:
        """Count in the tree that has been written after the others."""
        self.starts[self.count], self.text_starts[self.count] = self.nodes, self.length
        self.nodes, self.length = self.nodes + nodes, self.length + length
        self.stops[self.count], self.text_stops[self.count] = self.nodes, self.length
        self.count += 1

    def drop_from(self, first: int) -> None:
        self.count, self.nodes, self.length = first, self.starts[first], self.text_starts[first]

    def keep_only(self, last: "Subtree", first: int) -> None:
        """Move the last tree down over those from `first` on, once they have room for it."""
        size = last.stop - last.first
        fits = last.first >= self.starts[first] + size
        if fits and last.start >= self.text_starts[first] + last.length:
            self.drop_from(first)
            self.splice(last, last)
            last.take(self, first)

    def splice(self, cut: "Subtree", scion: "Subtree") -> bool:
        """Append the cut's tree, with the scion in its place. False if there is no room."""
        nodes = cut.size_with(scion)
        head, middle = cut.places[cut.root], scion.width
        tail = cut.length - head - cut.width
        if not self.has_room(nodes, head + middle + tail):
            return False
        descent = cut.levels[cut.root] - scion.levels[scion.root]
        at, place = self.nodes, scion.places[scion.root]
        at = self.copy(at, cut, cut.first, cut.root, 0, 0)
        at = self.copy(at, scion, scion.root, scion.end, descent, head - place)
        self.copy(at, cut, cut.end, cut.stop, 0, middle - cut.width)
        at, text = self.length, self.text
        intrinsics.copy_bytes(text, at, cut.text, cut.start, head)
        intrinsics.copy_bytes(text, at + head, scion.text, scion.start + place, middle)
        intrinsics.copy_bytes(
            text, at + head + middle, cut.text, cut.start + head + cut.width, tail
        )
        self.close(nodes, head + middle + tail)
        return True

    def copy(
        self, at: int, source: "Subtree", start: int, stop: int, descent: int, shift: int
    ) -> int:
        """Write those nodes, that many levels lower and bytes later. Returns where they end."""
        count = stop - start
        intrinsics.copy_int32s(self.productions, at, source.productions, start, count, 0)
        intrinsics.copy_int16s(self.levels, at, source.levels, start, count, descent)
        intrinsics.copy_int32s(self.places, at, source.places, start, count, shift)
        return at + count


class Subtree:
    """Nodes root..end-1 of the tree first..stop-1, whose text has `length` bytes from `start`."""

    def __init__(self, widths: np.ndarray) -> None:
        self.table = widths
        self.widths = intrinsics.int64s(widths)

    def take(self, trees: Trees, tree: int) -> None:
        """Become the whole of a tree."""
        self.productions, self.levels = trees.productions, trees.levels
        self.places, self.text = trees.places, trees.text
        self.first, self.stop = trees.starts[tree], trees.stops[tree]
        self.start = trees.text_starts[tree]
        self.length = trees.text_stops[tree] - self.start
        self.move_to(self.first)

    def fetch(self) -> None:
        """Have the whole tree brought to the processor's cache, all arrays at the same time."""
        intrinsics.fetch_int32s(self.productions, self.first, self.stop)
        intrinsics.fetch_int16s(self.levels, self.first, self.stop)
        intrinsics.fetch_int32s(self.places, self.first, self.stop)
        intrinsics.fetch_bytes(self.text, self.start, self.start + self.length)

    def move_to(self, root: int) -> None:
        """Become the subtree at another node of the same tree."""
        productions, levels, widths = self.productions, self.levels, self.widths
        end, width = self.stop, self.length
        if root != self.first:
            end, width = root + 1, widths[productions[root]]
            while end < self.stop and levels[end] > levels[root]:
                end, width = end + 1, width + widths[productions[end]]
        self.root, self.end, self.width = root, end, width

    def size_with(self, scion: "Subtree") -> int:
        """The tree's, with another subtree in this one's place."""
        return self.stop - self.first - (self.end - self.root) + (scion.end - scion.root)

    def deepest_level_with(self, scion: "Subtree") -> int:
        """Of that subtree, in this one's place."""
        deepest = 0
        for node in range(scion.root, scion.end):
            deepest = max(deepest, scion.levels[node])
        return deepest + self.levels[self.root] - scion.levels[scion.root]

    def count_between(self, start: int, stop: int, lowest: int, beyond: int) -> int:
        """How many of those nodes have a production from `lowest` up to `beyond`."""
        productions, count = self.productions, 0
        for node in range(start, stop):
            count += (productions[node] >= lowest) & (productions[node] < beyond)
        return count

    def find(self, skip: int, lowest: int, beyond: int) -> int:
        """The tree's node with such a production that comes after `skip` others."""
        node = self.first
        while node + STRIDE < self.stop:
            found = self.count_between(node, node + STRIDE, lowest, beyond)
            if found > skip:
                break
            node, skip = node + STRIDE, skip - found
        while skip >= 0:
            skip -= self.count_between(node, node + 1, lowest, beyond)
            node += 1
        return node - 1
