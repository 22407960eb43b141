"""Studies: many runs that compare configurations on problems.

`plan` turns the user's request into a grid of cells, `storage` keeps that in a folder, `execution`
makes the runs, and `analysis` reads and tests their results. `study.Study` ties these together.
"""
