"""Rewriting an exported function so that it reads as a person would write it.

Every rewrite holds for all inputs of the cases' types: the function returns the same values, and
fails on the same inputs, though perhaps with another exception. No case is run. Running out of
time, memory or integer width does not count as failing, since an export has no limits.

`passes` drives the rest. `effects`, `inference` and `flow` analyze the function. `expressions`
applies the rules of `arithmetic`, `logic`, `calls` and `loops`. `dead_code` and `statements`
rewrite blocks.
"""
