"""Converting between native and Python values. Aliases of a list stay aliases on either side."""

from cpython.unicode cimport (
    PyUnicode_4BYTE_KIND, PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND, PyUnicode_READ,
)
from libc.math cimport isnan
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uintptr_t

from g3p.sandbox.native.runtime.values cimport (
    BOOL, DONE, FAILED, FLOAT, INT, LIST, MAX_COPY_DEPTH, NONE, RANGE, STR, Char, Range, allocate,
    as_list, as_range, ensure_capacity, extent_of, new_list, new_str, set_bool, set_float, set_int,
    set_list, set_none,
)


class UncoveredValueError(Exception):
    """The native engine cannot hold a value. The message says what it is."""


cdef Bridge bridge_to(Heap* heap):
    """Return a bridge for one conversion, there and back."""
    cdef Bridge bridge = Bridge.__new__(Bridge)
    bridge.heap = heap
    bridge.lists, bridge.addresses, bridge.kept = {}, {}, []
    return bridge


cdef class Bridge:
    cdef Status call(self, function, Value* operands, int count, bint keyword, Value* out) except *:
        """Call a guarded function, and bring back its result and its changes to any list."""
        # Lists compare items by identity first, and native NaNs have none to tell them apart.
        self.refuses_nan = True
        arguments = [self.to_python(&operands[at], 0) for at in range(count)]
        try:
            if keyword:
                value, name = arguments.pop(), arguments.pop()
                result = function(*arguments, **{name: value})
            else:
                result = function(*arguments)
        except Exception:
            return FAILED
        for address, mirror in self.lists.items():
            self.fill(<List*><uintptr_t>address, mirror, 0)
        self.from_python(result, out, 0)
        return DONE

    cdef object to_python(self, Value* value, int depth):
        cdef int64_t at
        if value.tag == INT:
            return value.integer
        if value.tag == BOOL:
            return value.integer != 0
        if value.tag == FLOAT:
            if depth and self.refuses_nan and isnan(value.real):
                raise UncoveredValueError("a NaN in a list")
            return value.real
        if value.tag == STR:
            return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, value.chars, value.length)
        if value.tag == NONE:
            return None
        if value.tag == RANGE:
            return range(as_range(value).start, as_range(value).stop, as_range(value).step)
        assert value.tag == LIST
        address = <uintptr_t>value.pointer
        if address not in self.lists:
            if depth > MAX_COPY_DEPTH:
                raise UncoveredValueError("deeply nested lists")
            mirror = self.lists[address] = []
            self.addresses[id(mirror)] = address
            for at in range(as_list(value).length):
                mirror.append(self.to_python(&as_list(value).items[at], depth + 1))
        return self.lists[address]

    cdef int from_python(self, object item, Value* out, int depth) except -1:
        kind = type(item)
        if kind is int and INT64_MIN <= item <= INT64_MAX:
            set_int(out, item)
        elif kind is bool:
            set_bool(out, item)
        elif kind is float:
            set_float(out, item)
        elif kind is str:
            str_from_python(item, out, self.heap)
        elif item is None:
            set_none(out)
        elif kind is range:
            range_from_python(item, out, self.heap)
        elif kind is not list:
            name = "an iterator" if hasattr(item, "__next__") else f"a {kind.__name__}"
            raise UncoveredValueError(name)
        elif id(item) in self.addresses:
            set_list(out, <List*><uintptr_t>self.addresses[id(item)])
        else:
            require(depth <= MAX_COPY_DEPTH and new_list(self.heap, len(item), out) != NULL)
            self.addresses[id(item)] = <uintptr_t>out.pointer
            self.kept.append(item)
            self.fill(as_list(out), item, depth)
        return 0

    cdef int fill(self, List* items, list source, int depth) except -1:
        cdef int64_t at
        items.length = 0
        items.nested = 0
        require(ensure_capacity(self.heap, items, len(source)) == DONE)
        for at in range(len(source)):
            self.from_python(source[at], &items.items[at], depth + 1)
            items.nested |= extent_of(&items.items[at])
        items.length = len(source)
        return 0


cdef int require(bint fits) except -1:
    if not fits:
        raise UncoveredValueError("a very large value")
    return 0


cdef int str_from_python(str text, Value* out, Heap* heap) except -1:
    cdef Char* chars = new_str(heap, len(text), out)
    cdef int64_t at
    require(chars != NULL)
    for at in range(len(text)):
        chars[at] = PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), at)
    return 0


cdef int range_from_python(numbers, Value* out, Heap* heap) except -1:
    cdef Range* result = <Range*>allocate(heap, sizeof(Range))
    require(result != NULL)
    try:
        result[0] = Range(numbers.start, numbers.stop, numbers.step, len(numbers))
    except OverflowError:
        require(False)
    out.tag, out.pointer = RANGE, result
    return 0
