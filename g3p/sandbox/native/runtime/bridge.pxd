cimport cython

from g3p.sandbox.native.runtime.values cimport Heap, List, Status, Value


@cython.final
cdef class Bridge:
    cdef Heap* heap
    cdef dict lists  # Maps a native list's address to its Python mirror.
    cdef dict addresses  # Maps a Python list's id to the address of its native mirror.
    cdef list kept  # Keeps those Python lists alive, so that their ids stay unique.
    cdef bint refuses_nan

    cdef object to_python(self, Value* value, int depth)
    cdef int from_python(self, object item, Value* out, int depth) except -1
    cdef int fill(self, List* items, list source, int depth) except -1
    cdef Status call(self, function, Value* operands, int count, bint keyword, Value* out) except *


cdef Bridge bridge_to(Heap* heap)
