"""One run: its settings, the generation loop, the budget and the run folder.

Nothing is imported here, so that the command can read `settings` without loading numpy.
"""
