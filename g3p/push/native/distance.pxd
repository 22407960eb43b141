# Edit distance, an element at a time, so that printed text need not be kept.

from libc.stdint cimport int32_t, int64_t

from g3p._core.edit_distance cimport Sweep, compare, first_row, next_row
from g3p.push.native.state cimport Distance


cdef inline void begin(Distance* d, const int32_t* target, int length, int64_t* row) noexcept nogil:
    d.target, d.length, d.row = target, length, row
    first_row(row, length)


cdef inline void extend(Distance* d, int32_t element) noexcept nogil:
    cdef Sweep sweep = next_row(d.row)
    cdef int column
    for column in range(d.length):
        compare(&sweep, element == d.target[column])
