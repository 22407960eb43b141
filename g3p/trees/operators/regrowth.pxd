cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t

from g3p._core cimport intrinsics
from g3p._core.streams cimport Streams
from g3p.trees.rendering cimport Renderer
from g3p.trees.operators.splicing cimport Subtree, TreeBuffer

cdef double BORROW_CHANCE


@cython.final
cdef class Regrower:
    cdef int max_depth, max_trees
    cdef int root_production  # Negative if it is drawn like any other
    cdef int64_t max_size
    cdef int64_t max_draws  # Productions drawn for one subtree
    cdef Renderer renderer
    cdef Streams streams

    cdef list tables  # Owns the memory of the arrays.
    cdef int32_t* rule_of  # [production]
    cdef int32_t* first_child  # [production + 1], into `children`
    cdef int32_t* children  # Rules, each production's from the last to the first
    cdef int32_t* first_production  # [rule + 1]
    cdef int32_t* first_choice  # [rule + 1], into `choices`
    cdef int32_t* choices  # Each rule's productions, shallowest first, repeated by weight
    cdef int32_t* min_depths  # [rule]
    cdef int32_t* first_fit  # [rule + 1], into `fitting`
    cdef int32_t* fitting  # How many of a rule's choices fit in its least depth, in one more, ...
    cdef int32_t* open_rules  # A stack of the nodes that `grow` has yet to expand
    cdef int32_t* open_levels
    cdef int64_t* render_stack

    cdef TreeBuffer scratch
    cdef Subtree subtree  # During `grow`, the part being copied
    cdef Subtree mate
    cdef bint borrows
    cdef bint has_borrowed  # For the latest subtree

    cdef int32_t* table(self, values) except? NULL
    cdef allocate_scratch(self, nodes, length)
    cdef void clear_scratch(self) noexcept nogil
    cdef enlarge_scratch(self)
    cdef void borrow_from(self, Subtree mate) noexcept nogil
    cdef int min_depth(self, int rule) noexcept nogil

    @cython.locals(
        root=int64_t, draws=int64_t, open_count=int64_t, count=int64_t, length=int64_t,
        capacity=int64_t, size=int64_t, production=int, child=int, start=int64_t,
    )
    cdef bint grow(self, int rule, int level, int end_level, int64_t max_nodes) noexcept nogil

    cdef bint finish(self, int64_t count, int64_t length) noexcept nogil

    @cython.locals(fit=int, count=int)
    cdef inline int draw_production(self, int rule, int depth_left) noexcept nogil

    @cython.locals(low=int, high=int, count=int64_t, skip=int64_t)
    cdef inline bint find_part(self, int rule) noexcept nogil

    @cython.locals(shift=int, stop=int64_t, deepest=int16_t, node=int64_t)
    cdef bint copy_part(self, int64_t at, int level) noexcept nogil

    cpdef whole_tree(self, Streams streams, int rule, int production, int depth, int64_t max_draws)
