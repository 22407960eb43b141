"""Heuristics that look in the cases for constants that a solution is likely to need."""
