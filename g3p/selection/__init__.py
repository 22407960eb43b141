"""Selectors turn an error matrix into parents. Each built-in one has the module of its name."""

from g3p.protocols import Selector

__all__ = ["Selector"]
