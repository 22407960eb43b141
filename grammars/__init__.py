"""The grammars of the built-in problems, installed as `g3p._grammars`."""
