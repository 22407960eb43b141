cimport cython

from g3p.sandbox.native.runtime.values cimport Heap, Status, Value


@cython.final
cdef class Bridge:
    cdef Heap* heap
    cdef dict mirrors  # Maps the address of a native list or dict to its Python mirror.
    cdef dict addresses  # Maps the id of a Python list or dict to its native mirror's address.
    cdef list kept  # Keeps those Python objects alive, so that their ids stay unique.
    cdef bint refuses_nan

    cdef object to_python(self, Value* value, int depth)
    cdef int from_python(self, object item, Value* out, int depth) except -1
    cdef int fill(self, Value* container, object source, int depth) except -1
    cdef Status call(self, function, Value* operands, int count, int keywords, Value* out) except *


cdef Bridge bridge_to(Heap* heap)
