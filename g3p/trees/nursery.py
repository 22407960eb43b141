"""Room for children. One generation's memory serves again for the one after the next."""

import weakref

import numpy as np
from numpy.typing import DTypeLike

from g3p._core import intrinsics
from g3p._core.program_texts import ProgramTexts
from g3p.trees.forest import Forest
from g3p.trees.rendering import Rendering

HEADROOM = 1.5  # As a factor. What is never touched costs nothing.


class Recycler:
    """Hands out arrays of one type, and takes each back when no view of it is left.

    New memory from the system is slow at first touch, and slower with several threads.
    """

    def __init__(self, kind: DTypeLike) -> None:
        self._kind = kind
        self._lent: list[tuple[weakref.ref[np.ndarray], np.ndarray]] = []

    def empty(self, length: int) -> np.ndarray:
        free = (block for array, block in self._lent if array() is None and len(block) >= length)
        block = next(free, None)
        self._lent = [(array, other) for array, other in self._lent if array() is not None]
        if block is None:
            block = np.empty(int(HEADROOM * length) + 1, self._kind)
        array = np.frombuffer(block.data, self._kind, length)  # Its views refer to it, not `block`.
        self._lent.append((weakref.ref(array), block))
        return array


class Nursery:
    """Makes empty renderings."""

    def __init__(self) -> None:
        self.recyclers = [Recycler(kind) for kind in (np.int32, np.int16, np.int32, np.uint8)]

    def room_for(self, trees: int, nodes: int, length: int, marked: bool) -> Rendering:
        sizes = (nodes, nodes, nodes, length + intrinsics.SLACK)
        productions, levels, places, text = map(Recycler.empty, self.recyclers, sizes)
        starts, stops, text_starts, text_stops = np.zeros((4, trees), np.int64)
        texts = ProgramTexts(text, text_starts, text_stops, marked)
        return Rendering(Forest(productions, levels, starts, stops), texts, places)
