from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

cdef enum:
    PADDING = 96  # The bytes that must be readable after a text's end, the first being zero.

# A line that is not empty, without its indentation.
cdef struct LineSpan:
    int32_t start, stop, indent
    uint64_t digest
    void* line  # For the compiler.

# Split a text at its line ends, and at its block markers if it is `marked`. Return the number of
# spans. `spans` must have room for `length // 2 + 2`.
cdef int32_t split_lines(
    const uint8_t* text, int64_t length, bint marked, LineSpan* spans
) noexcept nogil
