# A compiled program: all that the compiler hands to the machine.

from libc.stdint cimport int32_t, int64_t, uint64_t

from g3p.sandbox.native.runtime.bytecode cimport Instruction
from g3p.sandbox.native.runtime.hash_table cimport Known
from g3p.sandbox.native.runtime.values cimport Value

# A constant that programs mention, and the variable that gets a fresh copy of it.
cdef struct Preset:
    int32_t variable
    Value* value

# It points into the compiler's memory, and is valid until the next program is compiled.
cdef struct Program:
    Instruction* code  # Ends with HALT.
    Value* registers  # Points at register 0. The constants below it are filled in.
    int32_t inputs, variables, temporaries  # How many. The inputs are the first variables.
    Preset* presets
    int32_t preset_count
    bint has_ticks, has_while

cdef enum:
    MAX_KEYS = 6

# What one expression last gave in each lane, in whichever program.
cdef struct Memo:
    Known known
    int32_t keys
    int32_t[MAX_KEYS] variables  # The registers of those that it reads.
    int32_t waiting  # For a result, between RECALL and REMEMBER: a lane, NO_LANE or EVERY_LANE.
    int32_t misses  # Since the last hit.
    int32_t rest  # Visits to let pass without looking.
    uint64_t shelving  # In which the columns were allocated.
    int32_t width  # Of each column.
    Value* results  # [lane]: a number, or UNSET.
    Value* fingerprints  # [key, lane]
    int64_t* iterations  # [lane]: of loops, for the result; while it waits, those that were left.
