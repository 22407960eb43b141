cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t

from g3p cimport intrinsics
from g3p.streams cimport Streams

cdef int ATTEMPTS, STRIDE


@cython.final
cdef class Nodes:
    cdef object arrays  # Owns the memory.
    cdef int32_t* productions
    cdef int16_t* levels
    cdef int64_t count

    @cython.locals(end=int64_t)
    cdef int64_t subtree_end(self, int64_t root, int64_t tree_end) noexcept nogil

    @cython.locals(count=int32_t, node=int64_t)
    cdef inline int32_t count_between(
        self, int64_t start, int64_t stop, int32_t lowest, int32_t beyond
    ) noexcept nogil

    @cython.locals(deepest=int16_t, node=int64_t)
    cdef int16_t deepest_level(self, int64_t start, int64_t stop) noexcept nogil

    @cython.locals(at=int64_t, node=int64_t)
    cdef void extend(self, Nodes source, int64_t start, int64_t stop, int descent) noexcept nogil


cdef Nodes room_for(int64_t nodes)


@cython.final
cdef class Breeder:
    cdef int max_depth, mutation_depth
    cdef int64_t max_size
    cdef double crossover, mutations

    cdef list tables  # Owns the memory of the int32 arrays.
    cdef int32_t* rule_of  # [production]
    cdef int32_t* first_child  # [production + 1], into `children`
    cdef int32_t* children  # Rules
    cdef int32_t* first_choice  # [rule + 1], into the next two
    cdef int32_t* choices  # Each rule's productions, shallowest first
    cdef int32_t* choice_depths

    cdef int64_t* marks  # [rule]: the latest of the `crossings` in which the mother had it
    cdef int64_t crossings
    cdef int32_t* shared_rules
    cdef int32_t* open_rules  # A stack of the nodes that `regrow` has yet to expand
    cdef int32_t* open_levels
    cdef Nodes daughter, son, draft, offspring
    cdef int64_t capacity  # Of `offspring`

    # Valid during `breed`.
    cdef Nodes population
    cdef int64_t* offsets
    cdef int64_t* parents
    cdef int64_t parent_count
    cdef Streams streams

    cdef int32_t* table(self, values) except? NULL

    @cython.locals(pair=int64_t)
    cpdef breed(self, forest, parents, key, int64_t start, int64_t stop)

    cdef void make_room(self)

    @cython.locals(first=int64_t, second=int64_t, mother=int64_t, father=int64_t, _=int)
    cdef void mate(self) noexcept nogil

    cdef bint cross(self, int64_t mother, int64_t father) noexcept nogil

    @cython.locals(node=int64_t, mark=int64_t, shared=int64_t, rule=int32_t)
    cdef int64_t list_shared_rules(self, int64_t mother, int64_t father) noexcept nogil

    @cython.locals(first=int, stop=int, node=int64_t, end=int64_t, skip=int64_t, found=int)
    cdef int64_t draw_node(self, int64_t individual, int rule) noexcept nogil

    @cython.locals(start=int64_t, stop=int64_t, descent=int)
    cdef bint graft(
        self, Nodes child, int64_t host, int64_t cut, int64_t cut_end, int64_t scion,
        int64_t scion_end,
    ) noexcept nogil

    @cython.locals(owed=double, _=int)
    cdef int64_t deliver(self, Nodes child) noexcept nogil

    @cython.locals(cut=int64_t, cut_end=int64_t, rule=int, level=int, room=int)
    cdef bint mutate(self, Nodes child) noexcept nogil

    @cython.locals(still_open=int64_t, count=int64_t, production=int, child=int)
    cdef bint regrow(self, int rule, int level, int floor, int64_t most_nodes) noexcept nogil

    @cython.locals(first=int, stop=int)
    cdef int choose(self, int rule, int room) noexcept nogil
