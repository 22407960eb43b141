"""A merge sort. Any stable sort agrees with Python's, if all the items can be ordered."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.comparison cimport GREATER, LESS, Order, order
from g3p.sandbox.native.runtime.sequences cimport is_sequence, length_of
from g3p.sandbox.native.runtime.values cimport (
    DONE, NONE, UNHANDLED, Value, allocate, assign, both_int,
)

cdef enum:
    MAX_INSERTION_SORT = 12

cdef struct Sorter:
    Op op
    bint is_doubtful  # Whether two items could not be ordered, which is left to Python.
    Value* spare  # Room for half of the items.


cdef Status sort(Op op, List* items, Heap* heap) noexcept nogil:
    cdef int64_t at, length = items.length
    for at in range(length):
        if items.items[at].tag == NONE:
            return UNHANDLED
        if op == code.SORTED_BY_LEN and not is_sequence(&items.items[at]):
            return UNHANDLED
    cdef Value* copy = <Value*>allocate(heap, (length + length // 2) * sizeof(Value))
    if copy == NULL:
        return heap.error
    memcpy(copy, items.items, length * sizeof(Value))
    cdef Sorter sorter = Sorter(op, False, copy + length)
    merge_sort(&sorter, copy, length)
    if sorter.is_doubtful:
        return UNHANDLED
    items.items, items.capacity, items.shared = copy, length, False
    return DONE


cdef inline bint precedes(Sorter* sorter, Value* a, Value* b) noexcept nogil:
    if sorter.op == code.SORTED_DESCENDING:
        a, b = b, a
    if both_int(a, b):
        return a.integer < b.integer
    if sorter.op == code.SORTED_BY_LEN:
        return length_of(a) < length_of(b)
    cdef Order found = order(a, b)
    sorter.is_doubtful |= found > GREATER
    return found == LESS


cdef void insertion_sort(Sorter* sorter, Value* items, int64_t length) noexcept nogil:
    cdef int64_t done, at
    cdef Value item
    for done in range(1, length):
        assign(&item, &items[done])
        at = done
        while at and precedes(sorter, &item, &items[at - 1]):
            assign(&items[at], &items[at - 1])
            at -= 1
        assign(&items[at], &item)


cdef void merge_sort(Sorter* sorter, Value* items, int64_t length) noexcept nogil:
    if length <= MAX_INSERTION_SORT:
        insertion_sort(sorter, items, length)
        return
    cdef int64_t half = length // 2, left = 0, right = half
    cdef bint takes_right
    merge_sort(sorter, items, half)
    merge_sort(sorter, items + half, length - half)
    memcpy(sorter.spare, items, half * sizeof(Value))
    while left < half:
        takes_right = right < length and precedes(sorter, &items[right], &sorter.spare[left])
        assign(&items[left + right - half], &items[right] if takes_right else &sorter.spare[left])
        left, right = left + (not takes_right), right + takes_right
