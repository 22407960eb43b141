"""From derivation trees to program text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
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
from g3p.trees.spelling import mentions, pieces

# As a piece's sequel: no text comes after the child that follows it, or no child follows it.
NOTHING = 0
NO_CHILD = -1


@dataclass(frozen=True, eq=False)
class Rendering:
    """Trees with their texts. `places[node]` is where the node's text starts in its tree's."""

    forest: Forest
    texts: ProgramTexts
    places: NDArray[np.int32]

    def part(self, start: int, stop: int) -> "Rendering":
        starts, stops = self.texts.starts[start:stop], self.texts.stops[start:stop]
        texts = replace(self.texts, starts=starts, stops=stops)
        return Rendering(self.forest.part(start, stop), texts, self.places)


class Renderer:
    """Joins a tree's terminals."""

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
        self.widths = np.diff(piece_starts[first_piece])
        self.marked = mentions(grammar, MARKERS)

    def render(self, forest: Forest) -> Rendering:
        places = np.empty(len(forest.nodes), np.int32)
        return Rendering(
            forest, self.fill(places, forest.nodes, forest.starts, forest.stops), places
        )

    def texts(self, trees: Sequence[Sequence[int]]) -> ProgramTexts:
        """The programs of trees that are given as production numbers."""
        nodes = np.fromiter(chain.from_iterable(trees), np.int32)
        offsets = offsets_of([len(tree) for tree in trees])
        return self.fill(np.empty_like(nodes), nodes, offsets[: len(trees)], offsets[1:])

    def fill(
        self, places: np.ndarray, nodes: np.ndarray, roots: Indices, stops: Indices
    ) -> ProgramTexts:
        before = offsets_of(self.widths.take(nodes, mode="clip"))  # A gap may hold anything.
        offsets, count = offsets_of(before[stops] - before[roots]), len(roots)
        if np.diff(offsets).max(initial=0) > np.iinfo(places.dtype).max:
            raise InputError("a program's text is over 2 GB: lower --max-size")
        buffer = np.empty(offsets[count] + intrinsics.SLACK, np.uint8)
        stack = np.empty((stops - roots).max(initial=1), np.int64)
        productions, text = intrinsics.int32s(nodes), intrinsics.uint8s(buffer)
        unfinished, starts = intrinsics.int64s(stack), intrinsics.int32s(places)
        for root, at in zip(roots.tolist(), offsets.tolist(), strict=False):
            self.write(productions, root, text, at, starts, unfinished)
        return ProgramTexts(buffer, offsets[:count], offsets[1:], self.marked)

    def write(
        self,
        productions: intrinsics.View,
        node: int,
        text: intrinsics.View,
        start: int,
        places: intrinsics.View,
        unfinished: intrinsics.View,
    ) -> None:
        """Put a tree's text at `start`. `unfinished` needs room for the tree's depth."""
        terminals, first_piece = self.terminals, self.first_piece
        piece_starts, sequel = self.piece_starts, self.sequel
        length = waiting = places[node] = 0
        piece = first_piece[productions[node]]
        while True:
            size = piece_starts[piece + 1] - piece_starts[piece]
            intrinsics.copy_short(text, start + length, terminals, piece_starts[piece], size)
            length += size
            if sequel[piece] != NO_CHILD:
                unfinished[waiting] = sequel[piece]
                waiting += sequel[piece] != NOTHING
                node += 1
                piece, places[node] = first_piece[productions[node]], length
            elif waiting:
                waiting -= 1
                piece = unfinished[waiting]
            else:
                return
