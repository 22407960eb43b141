"""Gives Python the enumeration in `opcodes.pxd`."""
