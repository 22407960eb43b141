"""The Python engine, which defines what a program means: CPython, with guards."""
