"""Finding a program's lines and their indentation. Brackets and literals are not looked at.

Following the block markers here spares most programs a pass through `g3p._core.block_markers`.
"""

from g3p.sandbox.native.runtime.byte_ops cimport VECTOR_BYTES, bytes_between, lowest_bit

from g3p._core.block_markers import INDENT_WIDTH

cdef int32_t indent_width = INDENT_WIDTH

cdef enum:
    WINDOW = 64  # Bytes scanned at a time, one for each bit of a mask.


cdef inline uint64_t candidates(const uint8_t* text, int64_t left, bint marked) noexcept nogil:
    """Return a bit for each byte of a window that may end a line, as the text's end does."""
    cdef uint64_t found = 0, end
    cdef uint8_t lowest = c"{" if marked else c"\n"  # The range wraps around, past 255.
    cdef int block, at
    for block in range(WINDOW // VECTOR_BYTES):
        at = block * VECTOR_BYTES
        found |= bytes_between(text + at, lowest, c"\n") << at
    if left >= WINDOW:
        return found
    end = <uint64_t>1 << left
    return found & (end - 1) | end


cdef int32_t split_lines(
    const uint8_t* text, int64_t length, bint marked, LineSpan* spans
) noexcept nogil:
    cdef int64_t number, window, at, indent, start = 0, depth = 0, count = 0
    cdef uint64_t found
    cdef bint opens, closes, after_marker = False
    for number in range(length // WINDOW + 1):
        window = number * WINDOW
        found = candidates(text + window, length - window, marked)
        while found:
            at = window + lowest_bit(found)
            found &= found - 1
            opens = (text[at] == c"{") & (text[at + 1] == c":")
            closes = (text[at] == c"}") & (text[at - (at > start)] == c":")
            if not (opens | closes | (text[at] == c"\n") | (at == length)):
                continue
            indent = depth * indent_width
            while text[start] == c" ":
                start, indent = start + 1, indent + (not after_marker)
            spans[count] = LineSpan(start, at - closes, indent, 0, NULL)
            count += start < at - closes
            depth = max(<int64_t>0, depth + opens - closes)
            start, after_marker = at + 1 + opens, opens | closes
    return count
