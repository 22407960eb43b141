cimport cython

from g3p.sandbox.native.runtime.values cimport Heap, List, Status, Value


@cython.final
cdef class Bridge:
    cdef Heap* heap
    cdef dict lists  # By a native list's address, its Python twin.
    cdef dict addresses  # By a Python list's id, its native twin.
    cdef list kept  # Keeps those ids in use.
    cdef bint refuses_nan

    cdef object to_python(self, Value* value, int depth)
    cdef int from_python(self, object item, Value* out, int depth) except -1
    cdef int fill(self, List* items, list source, int depth) except -1
    cdef Status call(self, function, Value* operands, int count, bint keyword, Value* out) except *


cdef Bridge bridge_to(Heap* heap)
