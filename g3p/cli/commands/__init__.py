"""One module for each entry of `g3p.cli.COMMANDS`, with `configure(parser)` and `main(arguments)`.

A module's docstring heads its help. It imports what is heavy inside `main`, so that help is quick.
"""
