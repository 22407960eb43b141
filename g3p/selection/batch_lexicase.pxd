cimport cython
from libc.stdint cimport int64_t

from g3p.selection.lexicase cimport LexicaseLoop
from g3p.selection.pools.scored cimport ScoredPool


cdef class BatchLexicaseLoop(LexicaseLoop):
    cdef ScoredPool scored  # `pool`, by its own type
    cdef int64_t batch_size

    @cython.locals(_=int64_t)
    cdef filter_pool(self)
