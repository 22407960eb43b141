from g3p.sandbox.native.runtime.values cimport Heap, Status, Value

# These need a value that is within the limits, which a list that holds itself is not.
#
# Do the op FORMAT. `written` is the spec, and `conversion` is the letter after `!`, or 0.
cdef Status format_field(
    Value* value, Value* written, int conversion, Value* out, Heap* heap
) noexcept nogil
# Do `repr(value)`, which is also `str(value)` unless that is a string.
cdef Status represent(Value* value, Value* out, Heap* heap) noexcept nogil
