from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport Heap, List, Status

# Sort in place, in the order of SORT, SORTED, SORTED_BY_LEN or SORTED_DESCENDING.
cdef Status sort(Op op, List* items, Heap* heap) noexcept nogil
