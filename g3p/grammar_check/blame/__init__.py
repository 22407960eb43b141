"""Fault localization: from failing programs to the productions that most likely cause it.

`failures` says where in its text a program failed, `source_map` which production wrote that text,
and `ranking` which productions explain the failures best.
"""
