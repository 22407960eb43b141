"""Rendering derivation trees as program text."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from g3p._core import intrinsics
from g3p._core.arrays import Indices, offsets_of
from g3p._core.block_markers import MARKERS
from g3p._core.program_texts import ProgramTexts
from g3p.errors import InputError
from g3p.grammar import Grammar
from g3p.trees.forest import Forest
from g3p.trees.terminals import any_terminal_contains, terminal_texts

# Special values of `next_piece`.
EMPTY_TAIL = 0  # A child follows this piece, and no text follows that child.
NO_CHILD = -1  # This is the production's last piece.


@dataclass(frozen=True, eq=False)
class Rendering:
    """Trees with their program texts.

    `text_offsets` has the shape of `forest.nodes`. It holds the byte at which each node's text
    starts, counted from the start of its tree's text.
    """

    forest: Forest
    texts: ProgramTexts
    text_offsets: NDArray[np.int32]

    def first(self, by_kinship: Indices) -> "Rendering":
        """Return the first trees, which are those listed, sharing this rendering's arrays."""
        count, old = len(by_kinship), self.texts
        starts, stops = old.starts[:count], old.stops[:count]
        texts = ProgramTexts(old.buffer, starts, stops, old.marked, by_kinship)
        return Rendering(self.forest.view(0, count), texts, self.text_offsets)


class Renderer:
    """Concatenates a tree's terminals, in UTF-8.

    A production with n non-terminals has n + 1 pieces of text: before, between and after them.
    """

    def __init__(self, grammar: Grammar) -> None:
        pieces = [terminal_texts(production) for production in grammar.productions]
        texts = [text.encode("utf-8", "surrogatepass") for each in pieces for text in each]
        first_piece = offsets_of([len(each) for each in pieces])
        piece_starts = offsets_of([len(text) for text in texts])
        next_piece = np.arange(1, len(texts) + 1, dtype=np.int64)
        last = first_piece[1:] - 1
        next_piece[last[np.diff(piece_starts)[last] == 0] - 1] = EMPTY_TAIL
        next_piece[last] = NO_CHILD
        terminals = np.frombuffer(b"".join(texts) + bytes(intrinsics.SLACK), np.uint8)
        self.tables = (first_piece, piece_starts, next_piece, terminals)
        self.first_piece = intrinsics.int64s(first_piece)
        self.piece_starts = intrinsics.int64s(piece_starts)
        self.next_piece = intrinsics.int64s(next_piece)
        self.terminals = intrinsics.uint8s(terminals)
        self.text_lengths = np.diff(piece_starts[first_piece])
        self.marked = any_terminal_contains(grammar, MARKERS)

    def render(self, forest: Forest) -> Rendering:
        text_offsets = np.empty(len(forest.nodes), np.int32)
        texts = self.fill(text_offsets, forest.nodes, forest.starts, forest.stops)
        return Rendering(forest, texts, text_offsets)

    def texts(self, trees: Sequence[Sequence[int]]) -> ProgramTexts:
        """Return the programs of trees that are given as production numbers."""
        nodes = np.fromiter(chain.from_iterable(trees), np.int32)
        offsets = offsets_of([len(tree) for tree in trees])
        return self.fill(np.empty_like(nodes), nodes, offsets[: len(trees)], offsets[1:])

    def fill(
        self, text_offsets: np.ndarray, nodes: np.ndarray, roots: Indices, stops: Indices
    ) -> ProgramTexts:
        """Return the texts of the trees `nodes[roots[i]:stops[i]]`, and fill `text_offsets`."""
        before = offsets_of(self.text_lengths.take(nodes, mode="clip"))  # A gap may hold anything.
        offsets, count = offsets_of(before[stops] - before[roots]), len(roots)
        if np.diff(offsets).max(initial=0) > np.iinfo(text_offsets.dtype).max:
            raise InputError("a program's text is over 2 GB: lower --max-size")
        buffer = np.empty(offsets[count] + intrinsics.SLACK, np.uint8)
        stack_array = np.empty((stops - roots).max(initial=1), np.int64)
        productions, text = intrinsics.int32s(nodes), intrinsics.uint8s(buffer)
        stack, starts = intrinsics.int64s(stack_array), intrinsics.int32s(text_offsets)
        for root, at in zip(roots.tolist(), offsets.tolist(), strict=False):
            self.write(productions, root, text, at, starts, stack)
        return ProgramTexts(buffer, offsets[:count], offsets[1:], self.marked)

    def write(
        self,
        productions: intrinsics.View,
        node: int,
        text: intrinsics.View,
        start: int,
        text_offsets: intrinsics.View,
        stack: intrinsics.View,
    ) -> None:
        """Write the tree at `node` into `text` from `start`. `stack` needs an item a level."""
        terminals, first_piece = self.terminals, self.first_piece
        piece_starts, next_piece = self.piece_starts, self.next_piece
        length = top = text_offsets[node] = 0
        piece = first_piece[productions[node]]
        while True:
            size = piece_starts[piece + 1] - piece_starts[piece]
            intrinsics.copy_short(text, start + length, terminals, piece_starts[piece], size)
            length += size
            if next_piece[piece] != NO_CHILD:
                stack[top] = next_piece[piece]
                top += next_piece[piece] != EMPTY_TAIL
                node += 1
                piece, text_offsets[node] = first_piece[productions[node]], length
            elif top:
                top -= 1
                piece = stack[top]
            else:
                return
