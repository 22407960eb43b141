"""From derivation trees to program text."""

import numpy as np

from g3p import intrinsics
from g3p.arrays import Indices, offsets_of
from g3p.grammar import Grammar
from g3p.sandbox.texts import Texts
from g3p.trees.layout import MARKERS, PADDING, Layout
from g3p.trees.spelling import mentions, pieces

# As a piece's sequel: no text comes after the child that follows it, or no child follows it.
NOTHING = 0
NO_CHILD = -1


class Renderer:
    """Joins a tree's terminals, and lays the text out if the grammar has block markers."""

    def __init__(self, grammar: Grammar) -> None:
        spelled = [pieces(production) for production in grammar.productions]
        texts = [text.encode("utf-8", "surrogatepass") for each in spelled for text in each]
        first_piece = offsets_of([len(each) for each in spelled])
        piece_starts = offsets_of([len(text) for text in texts])
        sequel = np.arange(1, len(texts) + 1)
        last = first_piece[1:] - 1
        sequel[last[np.diff(piece_starts)[last] == 0] - 1] = NOTHING
        sequel[last] = NO_CHILD
        terminals = np.frombuffer(b"".join(texts) + bytes(intrinsics.SLACK), np.uint8)
        self.tables = (first_piece, piece_starts, sequel, terminals)
        self.first_piece = intrinsics.int64s(first_piece)
        self.piece_starts = intrinsics.int64s(piece_starts)
        self.sequel = intrinsics.int64s(sequel)
        self.terminals = intrinsics.uint8s(terminals)
        self.longest = np.diff(piece_starts[first_piece]).max()
        self.marked = mentions(grammar, MARKERS)
        self.layout = Layout()
        self.most_nodes = 0

    def render(self, nodes: np.ndarray, offsets: Indices) -> Texts:
        """The programs of the trees at those offsets. They are overwritten by the next call."""
        count = len(offsets) - 1
        self.reserve(np.diff(offsets).max(initial=1))
        productions, starts = intrinsics.int32s(nodes), intrinsics.int64s(offsets)
        text_offsets = np.zeros(count + 1, np.int64)
        ends = intrinsics.int64s(text_offsets)
        self.layout.length = tree = 0
        while True:
            released = intrinsics.release_gil()
            while tree < count and self.write(productions, starts[tree]):
                tree += 1
                ends[tree] = self.layout.length
            intrinsics.acquire_gil(released)
            if tree == count:
                return Texts(self.layout.buffer[: self.layout.length], text_offsets)
            self.layout.enlarge()

    def reserve(self, nodes: int) -> None:
        if nodes > self.most_nodes:
            self.most_nodes = 2 * nodes
            raw = np.empty(self.most_nodes * self.longest + PADDING, np.uint8)
            unfinished = np.empty(self.most_nodes, np.int64)
            self.scratch = (raw, unfinished)
            self.raw, self.unfinished = intrinsics.uint8s(raw), intrinsics.int64s(unfinished)

    def write(self, productions: intrinsics.View, root: int) -> bool:
        length = self.join_terminals(productions, root)
        if self.marked:
            return self.layout.write(self.raw, length)
        return self.layout.copy(self.raw, length)

    def join_terminals(self, productions: intrinsics.View, node: int) -> int:
        """Put a tree's text in `raw`."""
        raw, terminals, unfinished = self.raw, self.terminals, self.unfinished
        first_piece, piece_starts, sequel = self.first_piece, self.piece_starts, self.sequel
        length = waiting = 0
        piece = first_piece[productions[node]]
        while True:
            size = piece_starts[piece + 1] - piece_starts[piece]
            intrinsics.copy_bytes(raw, length, terminals, piece_starts[piece], size)
            length += size
            if sequel[piece] != NO_CHILD:
                unfinished[waiting] = sequel[piece]
                waiting += sequel[piece] != NOTHING
                node += 1
                piece = first_piece[productions[node]]
            elif waiting:
                waiting -= 1
                piece = unfinished[waiting]
            else:
                return length
