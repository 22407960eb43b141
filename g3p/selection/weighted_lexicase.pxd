cimport cython
from libc.stdint cimport int64_t

from g3p.selection.lexicase cimport LexicaseLoop

cdef int64_t ROOT


cdef class WeightedLexicaseLoop(LexicaseLoop):
    cdef int64_t* full_tree  # [node]: the sum tree of all the cases' weights
    cdef int64_t* tree  # [node]: the same, without the cases already drawn
    cdef int64_t first_leaf

    @cython.locals(node=int64_t)
    cdef void reset_cases(self) noexcept

    @cython.locals(
        skip=int64_t, node=int64_t, left=int64_t, goes_right=int64_t, case=int64_t, weight=int64_t
    )
    cdef int64_t next_case(self) noexcept
