from enum import IntEnum

class Op(IntEnum):
    EXEC = 0  # And the others of opcodes.pxd, which are looked up by name.
