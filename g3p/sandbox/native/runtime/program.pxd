# A compiled program: all that the compiler hands to the machine.

from libc.stdint cimport int32_t, int64_t, uint64_t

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
    Initializer* initializers
    int32_t initializer_count
    bint has_ticks, has_while

cdef enum:
    MAX_MEMO_VARIABLES = 6

# One expression's last result in each lane, shared by all the programs that contain it.
cdef struct Memo:
    Key key
    int32_t variable_count
    int32_t[MAX_MEMO_VARIABLES] variables  # The registers of the variables that it reads.
    int32_t pending  # Until MEMO_STORE, whose result is due: a lane, NO_LANE or EVERY_LANE.
    int32_t misses  # The misses since the last hit.
    int32_t backoff  # How many look-ups to skip.
    uint64_t arena_version  # The cache's `arena_version` when the columns were allocated.
    int32_t width  # How many lanes each column has.
    Value* results  # [lane]: a number, or UNSET.
    Value* fingerprints  # [variable, lane]
    int64_t* iterations  # [lane]: those the result took; while pending, those that were left.
