"""Converting between native and Python values. Aliases of a list or dict stay aliases."""

from cpython.unicode cimport (
    PyUnicode_4BYTE_KIND, PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND, PyUnicode_READ,
)
from libc.math cimport isnan
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uintptr_t

from g3p.sandbox.native.runtime.dicts cimport make_room
from g3p.sandbox.native.runtime.values cimport (
    BOOL, DICT, DONE, FAILED, FLOAT, INT, LIST, MAX_COPY_DEPTH, NONE, RANGE, STR, TUPLE, Char, List,
    Range, allocate, as_dict, as_list, as_range, ensure_capacity, extent_of, is_container, new_dict,
    new_list, new_str, set_bool, set_float, set_head, set_int, set_none,
)


class UncoveredValueError(Exception):
    """The native engine cannot hold a value. The message says what it is."""


cdef Bridge bridge_to(Heap* heap):
    """Return a bridge for one conversion, there and back."""
    cdef Bridge bridge = Bridge.__new__(Bridge)
    bridge.heap = heap
    bridge.mirrors, bridge.addresses, bridge.kept = {}, {}, []
    return bridge


cdef class Bridge:
    cdef Status call(self, function, Value* operands, int count, int keywords, Value* out) except *:
        """Call a guarded function, and bring back its result and its changes to any container."""
        # Containers compare items by identity first, and native NaNs have none to tell them apart.
        self.refuses_nan = True
        cdef int positional = count - 2 * keywords
        cdef Value container
        arguments = [self.to_python(&operands[at], 0) for at in range(count)]
        keys = {address: [*each] for address, each in self.mirrors.items() if type(each) is dict}
        try:
            if keywords:
                named = dict(zip(arguments[positional::2], arguments[positional + 1::2]))
                result = function(*arguments[:positional], **named)
            else:
                result = function(*arguments)
        except Exception:
            return FAILED
        for address, mirror in self.mirrors.items():
            point_at(&container, type(mirror), address)
            if address in keys and [*mirror][:len(keys[address])] != keys[address]:
                as_dict(&container).removals += 1
            self.fill(&container, mirror, 0)
        self.from_python(result, out, 0)
        return DONE

    cdef object to_python(self, Value* value, int depth):
        if value.tag == INT:
            return value.integer
        if value.tag == BOOL:
            return value.integer != 0
        if value.tag == FLOAT:
            if depth and self.refuses_nan and isnan(value.real):
                raise UncoveredValueError("a NaN in a container")
            return value.real
        if value.tag == STR:
            return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, value.chars, value.length)
        if value.tag == NONE:
            return None
        if value.tag == RANGE:
            return range(as_range(value).start, as_range(value).stop, as_range(value).step)
        assert is_container(value)
        address = <uintptr_t>value.pointer
        if address in self.mirrors:
            return self.mirrors[address]
        if depth > MAX_COPY_DEPTH:
            raise UncoveredValueError("deeply nested containers")
        cdef List* source = as_list(value)
        cdef int64_t at
        cdef list items = []
        mirror = {} if value.tag == DICT else items
        if value.tag != TUPLE:
            self.mirrors[address], self.addresses[id(mirror)] = mirror, address
        for at in range(source.length):
            items.append(self.to_python(&source.items[at], depth + 1))
        if value.tag == DICT:
            mirror.update(zip(items[::2], items[1::2]))
        return tuple(items) if value.tag == TUPLE else mirror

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
        elif kind is not list and kind is not tuple and kind is not dict:
            name = "an iterator" if hasattr(item, "__next__") else f"a {kind.__name__}"
            raise UncoveredValueError(name)
        elif id(item) in self.addresses:
            point_at(out, kind, self.addresses[id(item)])
        else:
            require(depth <= MAX_COPY_DEPTH)
            if kind is dict:
                require(new_dict(self.heap, out) != NULL)
            else:
                require(new_list(self.heap, len(item), out) != NULL)
            if kind is tuple:
                set_head(out, TUPLE, 0)
            else:
                self.addresses[id(item)] = <uintptr_t>out.pointer
                self.kept.append(item)
            self.fill(out, item, depth)
        return 0

    cdef int fill(self, Value* container, object source, int depth) except -1:
        cdef List* items = as_list(container)
        cdef int64_t at
        items.length = items.nested = 0
        if container.tag == DICT:
            require(make_room(container, len(source), self.heap) == DONE)
            source = [part for entry in source.items() for part in entry]
        else:
            require(ensure_capacity(self.heap, items, len(source)) == DONE)
        for at in range(len(source)):
            self.from_python(source[at], &items.items[at], depth + 1)
            items.nested |= extent_of(&items.items[at])
        items.length = len(source)
        return 0


cdef void point_at(Value* out, object kind, uintptr_t address) noexcept:
    set_head(out, DICT if kind is dict else LIST, 0)
    out.pointer = <void*>address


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
