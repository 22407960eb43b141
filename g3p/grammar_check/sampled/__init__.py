"""Checks on programs sampled from a grammar: their syntax, their names, and how they run.

`checker` is the entry point. Nothing is imported here, since every run's preflight check needs only
the light modules: `validity`, `viability`, `predefined` and `name_search`.
"""
