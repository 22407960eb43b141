cimport cython
from libc.stdint cimport int64_t

from g3p._core.streams cimport Streams


@cython.final
cdef class _Node:
    cdef int rule, level, production
    cdef list children

    @cython.locals(node=_Node, productions=list, pending=list)
    cdef list prefix_order(self)


@cython.final
cdef class Grower:
    cdef readonly object grammar, options
    cdef readonly int least_depth, greatest_depth
    cdef list children, depths, recursive, reaches, sizes
    cdef dict closings, closing_sizes, _choices

    @cython.locals(
        node=_Node, unexpanded=list, choices=list, can_recurse=int64_t, room=int,
        reached=bint, deeper=bint,
    )
    cdef list _tree(self, int target, Streams streams)

    cdef list _productions(self, int rule, int room, bint deeper)
