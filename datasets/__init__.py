"""The cases of the built-in problems, installed as `g3p._datasets`."""
