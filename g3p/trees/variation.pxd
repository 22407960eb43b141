cimport cython
from libc.stdint cimport int32_t, int64_t

from g3p._core cimport intrinsics
from g3p._core.streams cimport Streams
from g3p.trees.rendering cimport Renderer
from g3p.trees.splicing cimport Subtree, Trees

cdef int ATTEMPTS


@cython.final
cdef class Breeder:
    cdef int max_depth, mutation_depth
    cdef int64_t max_size
    cdef double crossover, mutations, wrapping
    cdef Renderer renderer

    cdef list tables  # Owns the memory of the arrays.
    cdef int32_t* rule_of  # [production]
    cdef int32_t* first_child  # [production + 1], into `children`
    cdef int32_t* children  # Rules
    cdef int32_t* first_choice  # [rule + 1], into the next two
    cdef int32_t* choices  # Each rule's productions, shallowest first
    cdef int32_t* choice_depths

    cdef int rules
    cdef int32_t* in_mother  # [rule]
    cdef int32_t* in_father
    cdef int32_t* open_rules  # A stack of the nodes that `regrow` has yet to expand
    cdef int32_t* open_levels
    cdef int64_t* unfinished  # For the renderer
    cdef Subtree hers, his, graft
    cdef Trees drafts

    # Valid during `breed`.
    cdef int64_t* pool
    cdef int64_t pool_size
    cdef Streams streams

    cdef int32_t* table(self, values) except? NULL
    cdef make_drafts(self, nodes, length)

    @cython.locals(population=Trees, offspring=Trees)
    cpdef bint breed(self, litter, parents, children)

    @cython.locals(pair=int64_t)
    cdef void make_pairs(
        self, Trees population, Trees offspring, int64_t start, int64_t stop
    ) noexcept

    @cython.locals(first=int64_t, second=int64_t, _=int)
    cdef void mate(self, Trees population) noexcept nogil

    cdef void draw_crossing(self) noexcept nogil

    @cython.locals(shared=int32_t, rule=int, skip=int64_t, node=int64_t)
    cdef int draw_shared_rule(self) noexcept nogil

    @cython.locals(rule=int, node=int64_t)
    cdef inline void mark_rules(self, Subtree tree, int32_t* marks) noexcept nogil

    @cython.locals(first=int, stop=int, skip=int64_t)
    cdef void draw_node(self, Subtree tree, int rule) noexcept nogil

    cdef bint fits(self, Subtree cut, Subtree scion) noexcept nogil
    cdef void swap(self) noexcept nogil

    @cython.locals(owed=double, mutated=bint, first=int64_t)
    cdef bint deliver(self, Subtree child, Trees offspring) noexcept nogil

    @cython.locals(
        wraps=bint, _=int, size=int64_t, rule=int, level=int, room=int, most_nodes=int64_t
    )
    cdef bint draw_mutation(self, Subtree child) noexcept nogil

    @cython.locals(root=int64_t, seen=int64_t, hole=int64_t, node=int64_t, size=int64_t)
    cdef bint wrap(self, Subtree old) noexcept nogil

    @cython.locals(
        root=int64_t, still_open=int64_t, count=int64_t, length=int64_t, production=int, child=int,
        start=int64_t, room=int64_t,
    )
    cdef bint regrow(self, int rule, int level, int floor, int64_t most_nodes) noexcept nogil

    @cython.locals(first=int, stop=int)
    cdef int choose(self, int rule, int room) noexcept nogil
