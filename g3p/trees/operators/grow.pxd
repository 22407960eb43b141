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
    cdef readonly int min_depth, max_depth
    cdef readonly list sizes
    cdef readonly dict minimal_sizes
    cdef list children, depths, recursive, weighted, max_depths
    cdef dict minimal_productions, _choices

    @cython.locals(
        node=_Node, unexpanded=list, choices=list, open_recursive=int64_t, depth_left=int,
        reached=bint, deepest_only=bint,
    )
    cdef list _tree(self, int target, int shape, Streams streams)

    cdef list _productions(self, int rule, int depth_left, bint deepest_only)

    @cython.locals(below=list, deepest=int)
    cdef int _max_depth(self, int production, int depth_left) except -1
