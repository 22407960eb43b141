# Indexing and slicing rules that strings and lists share.

from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport (
    ASCII_CHARS, LIST, NONE, STR, Status, Value, as_list, is_int, set_bool, set_float, set_int,
    set_str,
)

cdef struct Slice:
    int64_t start, step, length


cdef inline int64_t resolve_index(int64_t index, int64_t length) noexcept nogil:
    """Return the index counted from the start, or a negative number if it is out of range."""
    if index < 0:
        return index + length
    return index if index < length else -1


cdef inline int64_t clamp_bound(int64_t index, int64_t length, int64_t lowest) noexcept nogil:
    """Return a slice's bound counted from the start, and clamped to lowest..length + lowest."""
    return max(lowest, min(index + (length & index >> 63), length + lowest))


cdef inline bint resolve_slice(
    Value* bounds, int count, int64_t length, Slice* span
) noexcept nogil:
    """Set `span` from start, stop and perhaps step. Return False if there is no fast path."""
    cdef int64_t step = 1
    cdef int at
    for at in range(count):
        if not is_int(&bounds[at]) and bounds[at].tag != NONE:
            return False
    if count > 2 and bounds[2].tag != NONE:
        step = max(-length - 1, min(bounds[2].integer, length + 1))
    if step == 0:
        return False
    cdef int64_t lowest = -1 if step < 0 else 0
    cdef int64_t start = length - 1 if step < 0 else 0
    cdef int64_t stop = -1 if step < 0 else length
    if bounds[0].tag != NONE:
        start = clamp_bound(bounds[0].integer, length, lowest)
    if bounds[1].tag != NONE:
        stop = clamp_bound(bounds[1].integer, length, lowest)
    span[0] = Slice(start, step, max(stop - start, 0))
    if step > 1:
        span.length = (span.length + step - 1) // step
    elif step < 0:
        span.length = (max(start - stop, 0) - step - 1) // -step
    return True


cdef inline int64_t repeated_length(int64_t length, int64_t times, int64_t limit) noexcept nogil:
    """Return length * times, or some number above the limit, without overflowing."""
    return length * max(0, min(times, limit + 1))


cdef inline Status set_zero(Op getter, Value* out) noexcept nogil:
    """Set what a protected getter gives for an empty sequence."""
    if getter == code.GET_STR:
        return set_str(out, ASCII_CHARS, 0)
    if getter == code.GET_FLOAT:
        return set_float(out, 0)
    return set_bool(out, False) if getter == code.GET_BOOL else set_int(out, 0)


cdef inline bint is_sequence(Value* value) noexcept nogil:
    return value.tag == STR or value.tag == LIST


cdef inline bint is_indexable(Value* value) noexcept nogil:
    """Return whether the value is a string, a tuple or a list."""
    return STR <= value.tag <= LIST


cdef inline int64_t length_of(Value* sequence) noexcept nogil:
    """Return the length of a string, a tuple or a list."""
    return sequence.length if sequence.tag == STR else as_list(sequence).length
