import itertools

import numpy as np

from g3p.trees.operators.buffers import Buffers


def arrays(rendering):
    forest = rendering.forest
    return forest.nodes, forest.levels, rendering.text_offsets, rendering.texts.buffer


def test_memory_serves_again_only_once_no_view_of_it_is_left():
    buffers = Buffers()
    view = buffers.allocate(1, 100, 300, False).forest.nodes[10:][:5]
    address = view.ctypes.data - 10 * view.itemsize
    other = buffers.allocate(1, 100, 300, False)
    for one, two in itertools.combinations([view, *arrays(other)], 2):
        assert not np.shares_memory(one, two)
    del view, one
    assert buffers.allocate(1, 110, 300, False).forest.nodes.ctypes.data == address
    assert [len(array) for array in arrays(buffers.allocate(1, 999, 0, False))[:3]] == [999] * 3
