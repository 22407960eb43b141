# Edit distance (Levenshtein), an element at a time, so that printed text need not be kept.

from libc.stdint cimport int32_t, int64_t

from g3p.push.native.state cimport Distance


cdef inline void begin(Distance* d, const int32_t* target, int length, int64_t* row) noexcept nogil:
    cdef int column
    d.target, d.length, d.row = target, length, row
    for column in range(length + 1):
        row[column] = column


cdef inline void extend(Distance* d, int32_t element) noexcept nogil:
    cdef int64_t* row = d.row
    cdef int64_t above, diagonal = row[0], left = row[0] + 1
    cdef int column
    row[0] = left
    for column in range(d.length):
        above = row[column + 1]
        left = min(left + 1, min(above + 1, diagonal + (element != d.target[column])))
        row[column + 1], diagonal = left, above
