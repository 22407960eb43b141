"""Replacing a subtree, in a tree and in its text at once.

A child is mostly its parent, and copying the parent's text is far quicker than rendering anew.
"""

import numpy as np

from g3p._core import intrinsics
from g3p.trees.rendering import Rendering

STRIDE = 32  # Nodes that a search counts in one go, which the C compiler vectorizes.
MAX_TEXT_LENGTH = (1 << 31) - 1  # Bytes in one tree's text, since `text_offsets` has 32 bits.


class TreeBuffer:
    """Pointers to a rendering's arrays, for reading its trees and for appending new ones.

    After `open`, the next tree gets the number `count`, and starts at node `nodes` and at byte
    `length`. Nothing is written at or beyond `node_limit` and `byte_limit`.
    """

    def __init__(self, rendering: Rendering) -> None:
        forest, texts = rendering.forest, rendering.texts
        self.rendering = rendering
        self.productions = intrinsics.int32s(forest.nodes)
        self.levels = intrinsics.int16s(forest.levels)
        self.text_offsets = intrinsics.int32s(rendering.text_offsets)
        self.text = intrinsics.uint8s(texts.buffer)
        self.starts, self.stops = intrinsics.int64s(forest.starts), intrinsics.int64s(forest.stops)
        self.text_starts = intrinsics.int64s(texts.starts)
        self.text_stops = intrinsics.int64s(texts.stops)

    def open(self, first: int, nodes: int, length: int, node_limit: int, byte_limit: int) -> None:
        """Start appending at tree number `first`, node `nodes` and byte `length`."""
        self.count, self.nodes, self.length = first, nodes, length
        self.node_limit, self.byte_limit = node_limit, byte_limit
        self.is_full = False

    def has_capacity(self, nodes: int, length: int) -> bool:
        """Return whether a tree of that many nodes and bytes fits. If not, `is_full` stays set."""
        self.is_full |= self.nodes + nodes > self.node_limit
        self.is_full |= self.length + length > self.byte_limit or length > MAX_TEXT_LENGTH
        return not self.is_full

    def commit(self, nodes: int, length: int) -> None:
        """Record the tree of that many nodes and bytes that was just written at the end."""
        self.starts[self.count], self.text_starts[self.count] = self.nodes, self.length
        self.nodes, self.length = self.nodes + nodes, self.length + length
        self.stops[self.count], self.text_stops[self.count] = self.nodes, self.length
        self.count += 1

    def truncate(self, first: int) -> None:
        """Discard the trees from number `first` on."""
        self.count, self.nodes, self.length = first, self.starts[first], self.text_starts[first]

    def compact(self, last: "Subtree", first: int) -> None:
        """Move the last tree down to number `first`, unless the copy would overlap it."""
        size = last.tree_stop - last.tree_start
        fits = last.tree_start >= self.starts[first] + size
        if fits and last.tree_text_start >= self.text_starts[first] + last.tree_text_length:
            self.truncate(first)
            self.splice(last, last)
            last.point_at(self, first)

    def splice(self, target: "Subtree", donor: "Subtree") -> bool:
        """Append the target's tree with the donor in the target's place. False if it is full.

        `splice(subtree, subtree)` copies the tree.
        """
        nodes = target.size_with(donor)
        head, middle = target.text_offsets[target.root], donor.text_length
        tail = target.tree_text_length - head - target.text_length
        if not self.has_capacity(nodes, head + middle + tail):
            return False
        level_shift = target.levels[target.root] - donor.levels[donor.root]
        at, offset = self.nodes, donor.text_offsets[donor.root]
        at = self.copy(at, target, target.tree_start, target.root, 0, 0)
        at = self.copy(at, donor, donor.root, donor.end, level_shift, head - offset)
        self.copy(at, target, target.end, target.tree_stop, 0, middle - target.text_length)
        at, text = self.length, self.text
        intrinsics.copy_bytes(text, at, target.text, target.tree_text_start, head)
        intrinsics.copy_bytes(text, at + head, donor.text, donor.tree_text_start + offset, middle)
        tail_start = target.tree_text_start + head + target.text_length
        intrinsics.copy_bytes(text, at + head + middle, target.text, tail_start, tail)
        self.commit(nodes, head + middle + tail)
        return True

    def copy(
        self, at: int, source: "Subtree", start: int, stop: int, level_shift: int, text_shift: int
    ) -> int:
        """Copy nodes `start` to `stop - 1` to `at`, shifted, and return where the copy ends."""
        count = stop - start
        intrinsics.copy_int32s(self.productions, at, source.productions, start, count, 0)
        intrinsics.copy_int16s(self.levels, at, source.levels, start, count, level_shift)
        intrinsics.copy_int32s(self.text_offsets, at, source.text_offsets, start, count, text_shift)
        return at + count


class Subtree:
    """A movable reference to one subtree of a tree in a `TreeBuffer`.

    The subtree is nodes `root` to `end - 1`, and its text has `text_length` bytes. The attributes
    that start with `tree_` say the same of the whole tree. Nodes are indices into the buffer.
    """

    def __init__(self, text_lengths: np.ndarray) -> None:
        self.table = text_lengths
        self.text_lengths = intrinsics.int64s(text_lengths)
        self.root = self.end = self.text_length = 0

    def point_at(self, trees: TreeBuffer, tree: int) -> None:
        """Refer to the whole of the tree with that number."""
        self.productions, self.levels = trees.productions, trees.levels
        self.text_offsets, self.text = trees.text_offsets, trees.text
        self.tree_start, self.tree_stop = trees.starts[tree], trees.stops[tree]
        self.tree_text_start = trees.text_starts[tree]
        self.tree_text_length = trees.text_stops[tree] - self.tree_text_start
        self.move_to(self.tree_start)

    def point_into(self, other: "Subtree") -> None:
        """Refer to the same subtree as the other."""
        self.productions, self.levels = other.productions, other.levels
        self.text_offsets, self.text = other.text_offsets, other.text
        self.tree_start, self.tree_stop = other.tree_start, other.tree_stop
        self.tree_text_start, self.tree_text_length = other.tree_text_start, other.tree_text_length
        self.root, self.end, self.text_length = other.root, other.end, other.text_length

    def has_nodes_of(self, other: "Subtree") -> bool:
        """Return whether both subtrees are the same derivation."""
        same, size = 0, self.end - self.root
        if size != other.end - other.root:
            return False
        while (
            same < size
            and self.productions[self.root + same] == other.productions[other.root + same]
        ):
            same += 1
        return same == size

    def prefetch(self) -> None:
        """Start loading the whole tree into the processor's cache, all arrays at once."""
        intrinsics.fetch_int32s(self.productions, self.tree_start, self.tree_stop)
        intrinsics.fetch_int16s(self.levels, self.tree_start, self.tree_stop)
        intrinsics.fetch_int32s(self.text_offsets, self.tree_start, self.tree_stop)
        intrinsics.fetch_bytes(
            self.text, self.tree_text_start, self.tree_text_start + self.tree_text_length
        )

    def move_to(self, root: int) -> None:
        """Refer to the subtree at another node of the same tree."""
        productions, levels, text_lengths = self.productions, self.levels, self.text_lengths
        end, text_length = self.tree_stop, self.tree_text_length
        if root != self.tree_start:
            end, text_length = root + 1, text_lengths[productions[root]]
            while end < self.tree_stop and levels[end] > levels[root]:
                end, text_length = end + 1, text_length + text_lengths[productions[end]]
        self.root, self.end, self.text_length = root, end, text_length

    def size_with(self, donor: "Subtree") -> int:
        """Return the size that the tree would have with the donor in this subtree's place."""
        return self.tree_stop - self.tree_start - (self.end - self.root) + (donor.end - donor.root)

    def max_level_with(self, donor: "Subtree") -> int:
        """Return the level that the donor's deepest node would have in this subtree's place."""
        deepest = 0
        for node in range(donor.root, donor.end):
            deepest = max(deepest, donor.levels[node])
        return deepest + self.levels[self.root] - donor.levels[donor.root]

    def count_nodes(self, start: int, stop: int, low: int, high: int) -> int:
        """Count the nodes in `range(start, stop)` whose production is in `range(low, high)`."""
        productions, count = self.productions, 0
        for node in range(start, stop):
            count += (productions[node] >= low) & (productions[node] < high)
        return count

    def find_node(self, skip: int, low: int, high: int) -> int:
        """Return the node that follows `skip` others with a production in `range(low, high)`."""
        node = self.tree_start
        while node + STRIDE < self.tree_stop:
            found = self.count_nodes(node, node + STRIDE, low, high)
            if found > skip:
                break
            node, skip = node + STRIDE, skip - found
        while skip >= 0:
            skip -= self.count_nodes(node, node + 1, low, high)
            node += 1
        return node - 1
