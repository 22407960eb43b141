"""Reusable memory for children: one generation's arrays serve again for the one after the next."""

import weakref

import numpy as np

from g3p._core import intrinsics
from g3p._core.program_texts import ProgramTexts
from g3p.trees.forest import Forest
from g3p.trees.rendering import Rendering

HEADROOM = 1.5  # A block is this many times as long as asked. Untouched pages cost nothing.


class Buffers:
    """Allocates the arrays of a `Rendering`, and reuses their memory once no view of it is left.

    New memory from the system is slow at first touch, and slower with several threads. The arrays
    share one block, since NumPy asks for huge pages only for a large one.
    """

    def __init__(self) -> None:
        self._in_use: list[tuple[weakref.ref[np.ndarray], np.ndarray]] = []

    def allocate(self, trees: int, nodes: int, length: int, marked: bool) -> Rendering:
        """Return an unwritten rendering with that many trees, nodes and bytes of text."""
        memory = self._empty(10 * nodes + length + intrinsics.SLACK)
        productions, text_offsets = memory[: 8 * nodes].view(np.int32).reshape(2, nodes)
        levels, text = memory[8 * nodes : 10 * nodes].view(np.int16), memory[10 * nodes :]
        starts, stops, text_starts, text_stops = np.zeros((4, trees), np.int64)
        texts = ProgramTexts(text, text_starts, text_stops, marked)
        return Rendering(Forest(productions, levels, starts, stops), texts, text_offsets)

    def _empty(self, size: int) -> np.ndarray:
        free = (block for array, block in self._in_use if array() is None and len(block) >= size)
        block = next(free, None)
        self._in_use = [(array, other) for array, other in self._in_use if array() is not None]
        if block is None:
            block = np.empty(int(HEADROOM * size) + 1, np.uint8)
        array = np.frombuffer(block.data, np.uint8, size)  # Its views refer to it, not to `block`.
        self._in_use.append((weakref.ref(array), block))
        return array
