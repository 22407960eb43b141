"""The Push interpreter. `state.pxd` is the place to start reading.

Each of the other `.pxd` files holds the instructions of one type, as inline functions, so that
the switch in `steps.pxd` compiles to a single loop. Only `machine` faces Python.
"""
