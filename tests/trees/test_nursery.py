import numpy as np

from g3p.trees.nursery import Recycler


def test_memory_serves_again_only_once_no_view_of_it_is_left():
    recycler = Recycler(np.int32)
    view = recycler.empty(100)[10:][:5]
    address = view.ctypes.data - 10 * view.itemsize
    other = recycler.empty(100)
    assert not np.shares_memory(view, other)
    del view
    assert recycler.empty(110).ctypes.data == address
    assert len(recycler.empty(1000)) == 1000
