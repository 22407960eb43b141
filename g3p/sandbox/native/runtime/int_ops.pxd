from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.values cimport Operand, Value
from g3p.sandbox.native.vm.lanes cimport Lane

# Do an op of `on_wholes` for `order[start:stop]`, or for those numbers if `order` is NULL.
# One of the operands is many. Returns where it met other values, or an overflow; else `stop`.
cdef int64_t on_many_wholes(
    int op, Operand a, Operand b, Value* out, const Lane* order, int64_t start, int64_t stop
) noexcept nogil
