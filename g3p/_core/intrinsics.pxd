from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, strcspn

cdef extern from "Python.h" nogil:
    void* release_gil "PyEval_SaveThread"()
    void acquire_gil "PyEval_RestoreThread"(void* released)

cdef extern from * nogil:
    """
    #ifdef __GNUC__
    #define g3p_prefetch __builtin_prefetch
    #else
    #define g3p_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "g3p_prefetch"(const void* address)

cdef enum:
    CACHE_LINE = 64
    BLOCK = 16  # intrinsics.SLACK

# The last field of what a thread writes often. Threads stall if they share a cache line.
ctypedef uint8_t Apart[128]


cdef inline void* address(object array, Py_ssize_t item_size) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* start = view.buf
    cdef Py_ssize_t found = view.itemsize
    PyBuffer_Release(&view)
    if found != item_size:
        raise TypeError("an array has items of the wrong size")
    return start


cdef inline uint8_t* uint8s(object array) except? NULL:
    return <uint8_t*>address(array, sizeof(uint8_t))


cdef inline int16_t* int16s(object array) except? NULL:
    return <int16_t*>address(array, sizeof(int16_t))


cdef inline int32_t* int32s(object array) except? NULL:
    return <int32_t*>address(array, sizeof(int32_t))


cdef inline int64_t* int64s(object array) except? NULL:
    return <int64_t*>address(array, sizeof(int64_t))


cdef inline uint64_t* uint64s(object array) except? NULL:
    return <uint64_t*>address(array, sizeof(uint64_t))


cdef inline double* float64s(object array) except? NULL:
    return <double*>address(array, sizeof(double))


cdef inline void copy_bytes(
    uint8_t* target, int64_t at, const uint8_t* source, int64_t start, int64_t count
) noexcept nogil:
    memcpy(target + at, source + start, count)


cdef inline void copy_short(
    uint8_t* target, int64_t at, const uint8_t* source, int64_t start, int64_t count
) noexcept nogil:
    # Most copies are short, and one of fixed size is two instructions with no branch to mispredict.
    memcpy(target + at, source + start, BLOCK)
    if count > BLOCK:
        memcpy(target + at + BLOCK, source + start + BLOCK, count - BLOCK)


cdef inline void copy_int16s(
    int16_t* target, int64_t at, const int16_t* source, int64_t start, int64_t count, int added
) noexcept nogil:
    cdef int64_t item
    if added == 0:
        memcpy(target + at, source + start, count * sizeof(int16_t))
        return
    for item in range(count):
        target[at + item] = source[start + item] + added


cdef inline void copy_int32s(
    int32_t* target, int64_t at, const int32_t* source, int64_t start, int64_t count, int added
) noexcept nogil:
    cdef int64_t item
    if added == 0:
        memcpy(target + at, source + start, count * sizeof(int32_t))
        return
    for item in range(count):
        target[at + item] = source[start + item] + added


cdef inline int64_t find_any(
    const uint8_t* source, int64_t at, const uint8_t* wanted
) noexcept nogil:
    return at + strcspn(<const char*>source + at, <const char*>wanted)


cdef inline void fetch_bytes(const void* source, int64_t start, int64_t stop) noexcept nogil:
    while start < stop:
        prefetch(<const char*>source + start)
        start += CACHE_LINE


cdef inline void fetch_int16s(const int16_t* source, int64_t start, int64_t stop) noexcept nogil:
    fetch_bytes(source + start, 0, (stop - start) * sizeof(int16_t))


cdef inline void fetch_int32s(const int32_t* source, int64_t start, int64_t stop) noexcept nogil:
    fetch_bytes(source + start, 0, (stop - start) * sizeof(int32_t))
