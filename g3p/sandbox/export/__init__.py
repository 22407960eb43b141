"""A program as a standalone module with a `solve` function, and the way back."""
