"""Exporting a program as a standalone module with a `solve` function, and importing it back."""
