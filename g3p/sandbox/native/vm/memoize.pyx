"""Memoization of costly expressions, across loop iterations and across programs.

Related programs share most of their expressions and run on the same cases, and much of a loop's
body is the same in each iteration. Results are kept under the expression and a fingerprint of each
variable that it reads. A fingerprint is a value that is frozen: its strings and items lie where
they never change, and a list's length is in its head. A column's is the address of its lanes'.
"""

from libc.stdint cimport int32_t, uint8_t, uintptr_t

from g3p.sandbox.native.runtime.byte_ops cimport lowest_bit
from g3p.sandbox.native.runtime.bytecode cimport variable_register
from g3p.sandbox.native.runtime.program cimport MAX_MEMO_VARIABLES
from g3p.sandbox.native.runtime.values cimport (
    ASCII_CHARS, LIST, STR, UNSET, VARYING, Char, Chunk, List, Operand, allocate_pages, as_list,
    as_operand, assign, is_flat_list, list_view, set_head, set_int,
)
from g3p.sandbox.native.vm.interning cimport POOL_SIZE, clear_pool, intern
from g3p.sandbox.native.vm.lanes cimport MAX_LANES
from g3p.sandbox.native.vm.loop_limit cimport charge_iterations
from g3p.sandbox.native.vm.registers cimport broadcast, column_for, count_changes, in_lane, write

cdef enum:
    MAX_KEPT = POOL_SIZE // 4  # The pool is cleared between executions, once it holds more.
    MAX_BACKOFF = 64
    MAX_KEY_ITEMS = 4  # A longer list that the program has built is likely to change again.
    MAX_STATE_ITEMS = 256  # A whole loop is worth more.


cdef bint open_cache(
    MemoCache* cache, Registers* registers, Lanes* lanes, LoopCounters* counters
) noexcept nogil:
    cache.registers, cache.lanes, cache.counters = registers, lanes, counters
    cache.pool.start = <uint8_t*>allocate_pages(POOL_SIZE)
    return cache.pool.start != NULL


cdef void prepare_cache(MemoCache* cache, uint64_t epoch) noexcept nogil:
    if epoch != cache.epoch or cache.pool.used > MAX_KEPT:
        cache.epoch = epoch
        clear_pool(&cache.pool)


cdef inline bint look_up(
    MemoCache* cache, Memoized* memoized, Memo* memo, bint is_loop
) noexcept nogil:
    """Return whether every running lane has a result. If not, they are due in any memo found."""
    cdef Lanes* lanes = cache.lanes
    cdef int64_t at, signs = 0, stop = lanes.stop
    memo.results = NULL
    if memoized.backoff:
        memoized.backoff -= 1
        return False
    if not is_loop or has_plain_lists(cache, memoized):
        find_memo(cache, memoized, memo, is_loop)
    if memo.results != NULL:
        stop = stop if memo.mask else lanes.start + 1
        for at in range(lanes.start, stop):
            signs |= memo.iterations[lanes.order[at] & memo.mask]
        if signs >= 0:
            memoized.misses >>= 1
            return True
        memo.lane = lanes.order[lanes.start]
        for at in range(lanes.start, stop):
            memo.iterations[lanes.order[at] & memo.mask] = ~cache.counters.left[lanes.order[at]]
    memoized.misses = min(memoized.misses + 1, <int>MAX_BACKOFF)
    memoized.backoff = min(memoized.misses * memoized.misses // 8, <int>MAX_BACKOFF)
    return False


cdef inline void find_memo(
    MemoCache* cache, Memoized* memoized, Memo* memo, bint is_loop
) noexcept nogil:
    """Find the memo for the variables' present values, if they can be frozen."""
    cdef Value[1 + MAX_MEMO_VARIABLES] key
    cdef Value* variable
    cdef uint64_t reads = memoized.reads
    cdef int64_t at, count = 1, most = MAX_STATE_ITEMS if is_loop else MAX_KEY_ITEMS
    cdef bint varies = is_loop
    if count_changes(cache.registers) != cache.changes:
        forget_lists(cache)
    set_int(&key[0], <uintptr_t>memoized)
    while reads:
        variable = &cache.registers.values[variable_register(lowest_bit(reads))]
        if variable.tag == VARYING:
            if variable.length == 0 and not fingerprint_column(cache, variable, most):
                return
            key[count].head, key[count].integer, varies = variable.head, 0, True
        elif not freeze(cache, variable, &key[count], most):
            return
        count, reads = count + 1, reads & (reads - 1)
    cdef int64_t width = cache.registers.width if varies else 1
    cdef int64_t room = width * (sizeof(int64_t) + (count - 1 if is_loop else 1) * sizeof(Value))
    cdef Value* found = <Value*>intern(&cache.pool, key, count * sizeof(Value), room)
    if found != NULL:
        memo.iterations, memo.mask = <int64_t*>(found + count), -1 if varies else 0
        memo.results = <Value*>(memo.iterations + width)
        for at in range(width if cache.pool.is_new else 0):
            memo.iterations[at] = -1


cdef inline void note_result(MemoCache* cache, Memo* memo, int64_t lane) noexcept nogil:
    cdef int64_t* iterations = &memo.iterations[lane & memo.mask]
    iterations[0] = ~iterations[0] - cache.counters.left[lane]


cdef inline void copy_results(
    MemoCache* cache, Operand results, int32_t register, bint is_private
) noexcept nogil:
    cdef Registers* registers = cache.registers
    cdef Lanes* lanes = cache.lanes
    cdef Value* first = &results.values[lanes.order[lanes.start] & results.mask]
    cdef Value* result
    cdef Value* out
    cdef Value single
    cdef int64_t at
    cdef uint64_t varies = 0
    for at in range(lanes.start + 1, lanes.stop & results.mask):
        result = &results.values[lanes.order[at]]
        varies |= (result.head ^ first.head) | (result.integer ^ first.integer)
    if varies:
        out = column_for(registers, lanes, register, is_private)
        for at in range(lanes.start, lanes.stop):
            thaw(registers, &results.values[lanes.order[at]], &out[lanes.order[at]])
    else:
        thaw(registers, first, &single)
        if registers.covered:
            write(registers, lanes, register, &single, is_private)


# Subroutines

cdef bint load_results(
    MemoCache* cache, Subroutine* subroutine, Instruction* instr, Memo* memo
) noexcept nogil:
    if not look_up(cache, &subroutine.memoized, memo, False):
        return False
    copy_results(cache, Operand(memo.results, memo.mask), instr.target, instr.is_private)
    if subroutine.memoized.has_loop:
        charge_iterations(cache.counters, cache.lanes, memo.iterations, memo.mask)
    return True


cdef void store_results(
    MemoCache* cache, Subroutine* subroutine, Instruction* instr, Memo* memo
) noexcept nogil:
    cdef Operand results = as_operand(&cache.registers.values[instr.target])
    cdef Lanes* lanes = cache.lanes
    cdef Lane* order = &lanes.order[lanes.start] if memo.mask else &memo.lane
    cdef int64_t at
    cdef Value* result
    for at in range(lanes.stop - lanes.start if memo.mask else not lanes.failed[memo.lane]):
        result = &results.values[order[at] & results.mask]
        if result.tag != LIST or subroutine.makes_list:
            if freeze(cache, result, &memo.results[order[at] & memo.mask], POOL_SIZE):
                note_result(cache, memo, order[at])


# Loops

cdef bint load_state(MemoCache* cache, Memoized* loop, Memo* memo) noexcept nogil:
    cdef uint64_t reads = loop.reads
    cdef int variable
    if not look_up(cache, loop, memo, True):
        return False
    cdef Value* results = memo.results
    while reads:
        variable = lowest_bit(reads)
        if loop.writes >> variable & 1:
            copy_results(cache, Operand(results, -1), variable_register(variable), False)
        else:
            copy_items(cache, results, variable_register(variable))
        results, reads = results + cache.registers.width, reads & (reads - 1)
    charge_iterations(cache.counters, cache.lanes, memo.iterations, -1)
    return True


cdef void store_state(MemoCache* cache, Memoized* loop, Memo* memo) noexcept nogil:
    cdef int64_t at, lane, variable
    cdef uint64_t reads
    cdef Value* value
    cdef Value* result
    for at in range(cache.lanes.start, cache.lanes.stop):
        lane, reads = cache.lanes.order[at], loop.reads
        result = memo.results + lane
        while reads:
            variable = lowest_bit(reads)
            value = in_lane(cache.registers, variable_register(variable), lane)
            if value.tag == LIST and loop.writes >> variable & 1:
                break
            if not freeze(cache, value, result, POOL_SIZE):
                break
            result, reads = result + cache.registers.width, reads & (reads - 1)
        if not reads:
            note_result(cache, memo, lane)


cdef inline bint has_plain_lists(MemoCache* cache, Memoized* loop) noexcept nogil:
    """Return whether each of the loop's lists is in one variable, which it does not assign.

    Fingerprints and results say what a list holds, and not which list it is.
    """
    cdef void* lists[MAX_MEMO_VARIABLES]
    cdef int64_t at, count, other, variable
    cdef uint64_t reads
    cdef Value* value
    for at in range(cache.lanes.start, cache.lanes.stop):
        reads, count = loop.reads, 0
        while reads:
            variable, reads = lowest_bit(reads), reads & (reads - 1)
            value = in_lane(cache.registers, variable_register(variable), cache.lanes.order[at])
            if value.tag != LIST:
                continue
            for other in range(count):
                if lists[other] == value.pointer:
                    return False
            if loop.writes >> variable & 1:
                return False
            lists[count], count = value.pointer, count + 1
    return True


cdef inline void copy_items(MemoCache* cache, Value* results, int32_t register) noexcept nogil:
    """If the variable holds lists, give them the items that the loop left in them."""
    cdef Registers* registers = cache.registers
    cdef int64_t at, lane
    cdef List* items
    for at in range(cache.lanes.start, cache.lanes.stop):
        lane = cache.lanes.order[at]
        if results[lane].tag != LIST or not registers.covered:
            continue
        items = as_list(in_lane(registers, register, lane))
        if items.length == results[lane].length:
            if items.length == 0 or items.items == results[lane].pointer:
                continue
        if registers.width > 1:
            broadcast(registers, cache.lanes, register)
        if registers.covered:
            items = as_list(in_lane(registers, register, lane))
            items.items, items.length = <Value*>results[lane].pointer, results[lane].length
            items.capacity, items.shared, registers.heap.has_changed = 0, True, True


# Fingerprints

cdef bint fingerprint_column(MemoCache* cache, Value* register, int64_t most) noexcept nogil:
    """Note the fingerprint in the register's `length`, negated if a list's change voids it."""
    cdef Value[MAX_LANES] frozen
    cdef Value* column = <Value*>register.pointer
    cdef int64_t lane, width = cache.registers.width
    cdef bint has_list = False
    for lane in range(width):
        if cache.lanes.failed[lane]:
            set_int(&frozen[lane], 0)
        elif freeze(cache, &column[lane], &frozen[lane], most):
            has_list |= column[lane].tag == LIST
        else:
            return False
    cdef uint8_t* copy = <uint8_t*>intern(&cache.pool, frozen, width * sizeof(Value), 0)
    if copy != NULL:
        register.length = cache.pool.start - copy if has_list else copy - cache.pool.start
    return copy != NULL


cdef inline void forget_lists(MemoCache* cache) noexcept nogil:
    cdef Value* variable
    cdef int32_t register
    cache.changes = cache.registers.changes
    for register in range(cache.registers.first, 0):
        variable = &cache.registers.values[register]
        if variable.tag == VARYING and variable.length < 0:
            set_head(variable, VARYING, 0)


cdef inline bint freeze(MemoCache* cache, Value* value, Value* out, int64_t most) noexcept nogil:
    """Set `out` to the value's fingerprint, or else return False. Copy at `most` so many items."""
    if value.tag > STR and value.tag != UNSET:
        return is_flat_list(value) and freeze_list(cache, as_list(value), out, most)
    if value.tag == STR and not freeze_str(cache, value):
        return False
    assign(out, value)
    return True


cdef inline bint freeze_str(MemoCache* cache, Value* text) noexcept nogil:
    cdef Char[2] padded
    cdef void* chars = text.chars
    if text.length == 0:
        chars = ASCII_CHARS
    elif text.length > 1 and is_transient(cache, chars):
        chars = intern(&cache.pool, chars, text.length * sizeof(Char), 0)
    elif is_transient(cache, chars):
        padded[0], padded[1] = text.chars[0], 0
        chars = intern(&cache.pool, padded, sizeof(padded), 0)
    if chars != NULL:
        text.chars = <Char*>chars
    return chars != NULL


cdef bint freeze_list(MemoCache* cache, List* items, Value* out, int64_t most) noexcept nogil:
    """The list goes on with the pool's items, as a slice of them would."""
    cdef void* copy
    cdef int64_t at
    if items.length and is_transient(cache, items.items):
        if items.length > most:
            return False
        for at in range(items.length):
            if items.items[at].tag == STR and not freeze_str(cache, &items.items[at]):
                return False
        copy = intern(&cache.pool, items.items, items.length * sizeof(Value), 0)
        if copy == NULL:
            return False
        items.items, items.capacity, items.shared = <Value*>copy, 0, True
    set_head(out, LIST, items.length)
    out.pointer = items.items if items.length else <void*>cache.pool.start
    return True


cdef inline void thaw(Registers* registers, Value* frozen, Value* out) noexcept nogil:
    if frozen.tag != LIST:
        assign(out, frozen)
    elif list_view(&registers.heap, <Value*>frozen.pointer, frozen.length, out) == NULL:
        registers.covered = False


cdef inline bint is_transient(MemoCache* cache, void* address) noexcept nogil:
    return heap_contains(&cache.registers.heap, address) or heap_contains(cache.input_heap, address)


cdef inline bint heap_contains(Heap* heap, void* address) noexcept nogil:
    cdef Chunk* chunk = heap.newest
    while chunk != NULL and <uintptr_t>address - <uintptr_t>(chunk + 1) >= <uintptr_t>chunk.size:
        chunk = chunk.older
    return chunk != NULL
