cimport cython
from libc.stdint cimport int32_t, int64_t

from g3p._core cimport intrinsics
from g3p._core.streams cimport Streams
from g3p.trees.operators.regrowth cimport Regrower
from g3p.trees.operators.splicing cimport Subtree, TreeBuffer

cdef int MAX_ATTEMPTS, NO_PARENT


@cython.final
cdef class Breeder:
    cdef int max_depth, mutation_depth
    cdef int64_t max_size
    cdef double crossover, mutations, wrapping, borrowing
    cdef bint distinct
    cdef int fixed_nodes  # 1 if mutation leaves the root alone
    cdef Regrower regrower  # Owns the memory of the arrays.
    cdef int32_t* rule_of
    cdef int32_t* first_production

    cdef int64_t slots, slot_size  # The first is a power of two.
    cdef int32_t* census  # [slot, slot_size]
    cdef int32_t* counted  # [slot]: the parent whose census it holds
    cdef int32_t* in_first  # [rule]: the first parent's nodes of it. All 0 between two draws.
    cdef Subtree first, second  # The pair being bred: the parents, then their children
    cdef Subtree replacement  # The new subtree of a mutation
    cdef TreeBuffer scratch  # One pair's intermediate trees

    # Valid during `breed`.
    cdef int64_t* mating_pool
    cdef int64_t pool_size
    cdef bint is_paired
    cdef int64_t* lineage  # [child, 2]
    cdef Streams streams

    @cython.locals(population=TreeBuffer, offspring=TreeBuffer)
    cpdef bint breed(self, batch, parents, children)

    @cython.locals(pair=int64_t, slot=int64_t)
    cdef void make_pairs(
        self, TreeBuffer population, TreeBuffer offspring, int64_t start, int64_t stop
    ) noexcept

    @cython.locals(one=int64_t, other=int64_t, _=int)
    cdef void cross(self, TreeBuffer population, int64_t pair) noexcept nogil

    cdef inline void note_parents(self, int64_t child, int64_t first, int64_t second) noexcept nogil
    cdef inline void note_crossing(
        self, int64_t child, Subtree target, int64_t parent, int64_t donor
    ) noexcept nogil

    @cython.locals(shared=int64_t, first=int64_t, second=int64_t, at=int64_t, skip=int64_t)
    cdef void draw_crossover_points(self, int64_t one, int64_t other) noexcept nogil

    @cython.locals(
        found=int64_t, slot=int64_t, start=int64_t, node=int64_t, rule=int32_t, count=int32_t
    )
    cdef int64_t take_census(self, Subtree tree, int64_t parent, int64_t in_use) noexcept nogil

    @cython.locals(start=int, stop=int)
    cdef void draw_node(self, Subtree tree, int rule, int64_t count) noexcept nogil

    cdef bint fits(self, Subtree target, Subtree donor) noexcept nogil
    cdef void swap(self) noexcept nogil

    @cython.locals(remaining=double, mutated=bint, first_scratch=int64_t)
    cdef void emit(
        self, Subtree child, Subtree mate, TreeBuffer offspring, int64_t number
    ) noexcept nogil

    @cython.locals(
        wraps=bint, _=int, size=int64_t, rule=int, level=int, depth_left=int, max_nodes=int64_t,
        node=int64_t, is_idle=bint,
    )
    cdef bint draw_mutation(self, Subtree child, Subtree mate) noexcept nogil

    cdef inline bint happens(self, double probability) noexcept nogil

    @cython.locals(root=int64_t, seen=int64_t, hole=int64_t, node=int64_t, size=int64_t)
    cdef bint wrap(self, Subtree old) noexcept nogil
