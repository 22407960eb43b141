cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p._core cimport intrinsics
from g3p._core.streams cimport Streams


@cython.final
cdef class Mutator:
    cdef object draw_table_array
    cdef int32_t* draw_table
    cdef int64_t draw_table_length
    cdef double addition, deletion
    cdef Streams streams
    cdef int32_t* output  # The new genomes' genes, of which there are `count` so far.
    cdef int64_t count

    @cython.locals(individual=int64_t, _=int64_t, ends="int64_t*")
    cpdef random_genomes(self, int64_t count, int64_t max_length, uint64_t key)

    @cython.locals(
        child=int64_t, at=int64_t, source="int32_t*", starts="int64_t*", ends="int64_t*",
        chosen="int64_t*", released="void*",
    )
    cpdef children(self, population, parents, uint64_t key, int64_t start, int64_t stop)

    @cython.locals(added=int32_t, before=bint)
    cdef inline void mutate(self, int32_t gene) noexcept nogil
    cdef inline void keep_or_delete(self, int32_t gene) noexcept nogil
    cdef inline int32_t random_gene(self) noexcept nogil
