# No iterator exists at run time: `map`, `zip` and the like are compiled into the loop that consumes
# them, and a dict's view is a loop over the dict.
#
# The pairs of `enumerate` and of a plain `zip` become tuples only where they are needed as values.
# Until then their parts stay in the registers of the iterators that gave them. Such pairs nest only
# in their second part, as in `i, (x, y)`.

from libc.stdint cimport int32_t

from g3p.sandbox.native.compiler.assembler cimport Assembler, emit, temporaries
from g3p.sandbox.native.frontend cimport syntax_tree as ast
from g3p.sandbox.native.frontend.syntax_tree cimport Node
from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bytecode cimport UNUSED, Instruction

# An iterator's registers, as offsets from `node.state`, which holds its item or its index.
cdef enum:
    ITEM_COUNT = 1
    SOURCE = 2
    POSITION = 3
    ITERATOR_REGISTERS = 4
    RECEIVER = SOURCE  # Of the method that `map` or `filter` calls.
    ENTRY_VALUE = SOURCE  # Of a dict comprehension, whose item is the key.

# Iterators hold expressions, which hold iterators. So `expressions.pyx` puts its functions here.
cdef int32_t (*compile_expression)(Assembler* out, Node* node, int32_t dest) noexcept nogil
cdef void (*compile_branch)(Assembler* out, Node* node, bint sense, int32_t* jumps) noexcept nogil

# These two emit the code before a loop: the iterable's expression, and what `iter` does with it.
# The first also allocates the registers. A builtin's iterable is `checked`.
cdef void load_iterable(Assembler* out, Node* node) noexcept nogil
cdef void begin(Assembler* out, Node* node, bint checked) noexcept nogil
# Emit the code that gets the next item, or else jumps to `exits`.
cdef void advance(Assembler* out, Node* node, int32_t* exits) noexcept nogil
# The same for an iterator or a comprehension, but the item is not checked against the limits, and a
# filter may jump to `rejected` instead of giving one.
cdef void open_iterator(Assembler* out, Node* node) noexcept nogil
cdef void advance_iterator(
    Assembler* out, Node* node, int32_t* exits, int32_t* rejected
) noexcept nogil
cdef void check_item(Assembler* out, Node* node) noexcept nogil
# Return the register of the present item, of which this makes a tuple if it is a pair.
cdef int32_t item_of(Assembler* out, Node* node) noexcept nogil
# Put a value's items in new temporaries, one for each of the TUPLE's targets. Return the first.
cdef int32_t unpack(Assembler* out, Node* targets, int32_t value) noexcept nogil

# Put the receiver of a view or of an uncalled method in `dest`, and check that it has the method.
cdef void load_receiver(Assembler* out, Node* method, int32_t dest) noexcept nogil
# Compile the call of a lambda or a FUNCTION on one argument. `receiver` is used only by a method.
cdef void apply_function(
    Assembler* out, Node* function, int32_t receiver, int32_t argument, int32_t result
) noexcept nogil


cdef inline bint is_view(Node* node) noexcept nogil:
    return code.DICT_KEYS <= node.op <= code.DICT_ITEMS


cdef inline bint gives_pairs(Node* node) noexcept nogil:
    """Return whether the parts of the iterator's items stay in their own registers."""
    if node.op != code.ZIP or node.count != 2:
        return node.op == code.ENUMERATE
    return not (
        node.first.op in (code.ENUMERATE, code.ZIP) or node.last.op in (code.ENUMERATE, code.ZIP)
    )


cdef inline bint takes_parts(Node* target, Node* iterator) noexcept nogil:
    """Return whether the target can take the parts of the iterator's pair with no tuple."""
    if not gives_pairs(iterator) or target.kind != ast.TUPLE or target.count != 2:
        return False
    return target.first.kind == ast.VARIABLE


cdef inline Node* source_of(Node* node) noexcept nogil:
    return node.last if node.kind == ast.OPERATION else node.first.next.next


cdef inline int32_t first_part(Node* node) noexcept nogil:
    """Return the register of the first part of the iterator's pair."""
    return node.first.state if node.op == code.ZIP else node.state


cdef inline bint retarget_item(Assembler* out, Node* target) noexcept nogil:
    """If a NEXT has just given the item, let it write the target's variable. Return whether so."""
    if out.code[out.length - 1].op != code.NEXT or target.kind != ast.VARIABLE:
        return False
    out.code[out.length - 1].b = out.bindings[target.number]
    return True


cdef inline void append(
    Assembler* out, int32_t items, int32_t item, int32_t position, bint in_every_lane
) noexcept nogil:
    """Emit a COLLECT. `position` is that of the one source that drives the loop, or UNUSED."""
    cdef Instruction* instr = emit(out, code.COLLECT, temporaries(out, 1), items, item, 3)
    instr.c, instr.is_private = position, position != UNUSED and in_every_lane


cdef inline void check_view(Assembler* out, Node* source) noexcept nogil:
    """Check a builtin's argument again if it is a view, since a later one may change its dict."""
    if is_view(source):
        emit(out, code.CHECK_VIEW, source.state, source.state + SOURCE, UNUSED, 1).inner = source.op


cdef inline void check_loop(Assembler* out, Node* source) noexcept nogil:
    """Let a loop that takes all of an open source fail at once if that is too long a range."""
    if source.op == code.TO_RANGE or source.op == code.SAFE_RANGE:
        emit(out, code.CHECK_LOOP, UNUSED, source.state + SOURCE, UNUSED, 1)
