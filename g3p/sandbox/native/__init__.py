"""The native engine: a lexer, a parser, a compiler and a register machine.

It has fast paths for the common operations on the common types. For the rest it calls the Python
engine's own guarded function, and a program that it cannot hold at all goes to the Python engine.
"""

from importlib.util import find_spec

COMPILED = find_spec("g3p.sandbox.native.engine") is not None
