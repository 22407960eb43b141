"""The native engine: a lexer, a parser, a compiler and a register machine.

It has fast paths for the common operations on the common types. For the rest it calls the Python
engine's own guarded function, and a program that it cannot hold at all goes to the Python engine.
"""

from g3p._core.extensions import is_compiled

COMPILED = is_compiled(__name__)
