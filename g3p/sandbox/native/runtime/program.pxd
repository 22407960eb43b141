# A compiled program: all that the compiler hands to the machine.

from libc.stdint cimport int16_t, int32_t, uint8_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.hash_table cimport Key
from g3p.sandbox.native.runtime.values cimport Value

# A constant that programs mention, and the variable that gets a fresh copy of it.
cdef struct Initializer:
    int32_t variable
    Value* value

# It points into the compiler's memory, and is valid until the next program is compiled.
cdef struct Program:
    Instruction* code  # Ends with HALT.
    Value* registers  # Points at register 0. The constants below it are filled in.
    int32_t inputs, variables, temporaries  # How many. The inputs are the first variables.
    int32_t locals  # The last of those variables. The very last takes a function's result.
    int32_t stack  # How many more temporaries the frames of its calls may take.
    int32_t iterators  # How deep they are nested in a line.
    Initializer* initializers
    int32_t initializer_count
    bint has_ticks
    uint64_t epoch  # Its constants and subroutines are valid until this changes.

cdef enum:
    MAX_MEMO_VARIABLES = 14

# A subroutine or an outermost loop. All the programs of an epoch that contain it share this.
cdef struct Memoized:
    Key key
    uint64_t reads, writes  # A bit for each variable that it mentions, and that it assigns.
    int16_t misses  # Of its recent look-ups.
    int16_t backoff  # How many look-ups to skip.
    uint8_t has_loop

# A costly expression with no side effect. It is compiled once for all the lines that contain it.
# Its temporaries lie above those of the subroutines that it calls.
cdef struct Subroutine:
    Memoized memoized  # Its key is its text, if other lines may share it.
    Instruction* code  # Ends with HALT.
    Instruction* last  # The one before that, which alone writes the result. A call sets its target.
    int32_t temporaries
    int16_t iterators  # How deep they are nested in it.
    uint8_t has_ticks
    uint8_t makes_list  # Whether a list that it gives is always a new one.
