from libc.stdint cimport int64_t

from g3p.sandbox.native.runtime.bytecode cimport Op
from g3p.sandbox.native.runtime.values cimport Heap, Status, Value

# For all of these, the caller checks nested values against the limits, before and after.
#
# Do an op whose first operand is a dict.
cdef Status apply(Op op, Value* operands, int count, Value* out, Heap* heap) noexcept nogil
cdef Status dict_of(Value* keys_and_values, int count, Value* out, Heap* heap) noexcept nogil
# Do `dict(source)`.
cdef Status convert(Value* source, Value* out, Heap* heap) noexcept nogil
# `view` is DICT_KEYS, DICT_VALUES or DICT_ITEMS.
cdef Status view_item(Op view, Value* owner, int64_t at, Value* out, Heap* heap) noexcept nogil
cdef Status list_of_view(Op view, Value* owner, Value* out, Heap* heap) noexcept nogil
# Make a dict writable, with room for `size` keys, which is at least as many as it has.
cdef Status make_room(Value* owner, int64_t size, Heap* heap) noexcept nogil
