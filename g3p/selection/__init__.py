"""Selectors, which choose parents from an error matrix. Each built-in one has its own module.

Start with `lexicase`, the default. `pools` holds the data structures that make it and its variants
fast, and `matrix` checks the arguments of `select`.
"""

from g3p.protocols import Selector

__all__ = ["Selector"]
