import numpy as np

from g3p.trees.operators.buffers import ArrayCache


def test_memory_serves_again_only_once_no_view_of_it_is_left():
    cache = ArrayCache(np.int32)
    view = cache.empty(100)[10:][:5]
    address = view.ctypes.data - 10 * view.itemsize
    other = cache.empty(100)
    assert not np.shares_memory(view, other)
    del view
    assert cache.empty(110).ctypes.data == address
    assert len(cache.empty(1000)) == 1000
