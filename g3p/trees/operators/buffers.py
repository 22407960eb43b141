"""Reusable memory for children: one generation's arrays serve again for the one after the next."""

import weakref

import numpy as np
from numpy.typing import DTypeLike

from g3p._core import intrinsics
from g3p._core.program_texts import ProgramTexts
from g3p.trees.forest import Forest
from g3p.trees.rendering import Rendering

HEADROOM = 1.5  # A block is this many times as long as asked. Untouched pages cost nothing.


class ArrayCache:
    """Hands out arrays of one dtype, and reuses an array's memory once no view of it is left.

    New memory from the system is slow at first touch, and slower with several threads.
    """

    def __init__(self, dtype: DTypeLike) -> None:
        self._dtype = dtype
        self._in_use: list[tuple[weakref.ref[np.ndarray], np.ndarray]] = []

    def empty(self, length: int) -> np.ndarray:
        """Return an uninitialized array of that length."""
        free = (block for array, block in self._in_use if array() is None and len(block) >= length)
        block = next(free, None)
        self._in_use = [(array, other) for array, other in self._in_use if array() is not None]
        if block is None:
            block = np.empty(int(HEADROOM * length) + 1, self._dtype)
        array = np.frombuffer(
            block.data, self._dtype, length
        )  # Its views refer to it, not `block`.
        self._in_use.append((weakref.ref(array), block))
        return array


class Buffers:
    """Allocates the arrays of a `Rendering`, reusing those of renderings that are gone."""

    def __init__(self) -> None:
        self.caches = [ArrayCache(dtype) for dtype in (np.int32, np.int16, np.int32, np.uint8)]

    def allocate(self, trees: int, nodes: int, length: int, marked: bool) -> Rendering:
        """Return an unwritten rendering with that many trees, nodes and bytes of text."""
        sizes = (nodes, nodes, nodes, length + intrinsics.SLACK)
        productions, levels, text_offsets, text = map(ArrayCache.empty, self.caches, sizes)
        starts, stops, text_starts, text_stops = np.zeros((4, trees), np.int64)
        texts = ProgramTexts(text, text_starts, text_stops, marked)
        return Rendering(Forest(productions, levels, starts, stops), texts, text_offsets)
