"""Raise this whenever behavior changes: runs record it, and a study's workers must match it."""

__version__ = "0.4.0"
