# Edit distance (Levenshtein) for compiled code, one row of its table at a time. A row holds the
# distance from the elements so far to each prefix of the target.

from libc.stdint cimport int64_t

cdef struct Sweep:  # Turns a row into the next, from left to right.
    int64_t* cell  # The last one written.
    int64_t left  # What it holds now,
    int64_t diagonal  # and what it held before.


cdef inline void first_row(int64_t* row, int64_t length) noexcept nogil:
    cdef int64_t column
    for column in range(length + 1):
        row[column] = column


cdef inline Sweep next_row(int64_t* row) noexcept nogil:
    """Take one more element. Then call `compare` for each element of the target."""
    cdef Sweep sweep
    sweep.cell, sweep.diagonal, sweep.left = row, row[0], row[0] + 1
    row[0] = sweep.left
    return sweep


cdef inline void compare(Sweep* sweep, bint same) noexcept nogil:
    sweep.cell += 1
    cdef int64_t above = sweep.cell[0]
    sweep.left = min(sweep.left + 1, min(above + 1, sweep.diagonal + (not same)))
    sweep.cell[0], sweep.diagonal = sweep.left, above
