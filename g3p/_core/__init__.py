"""What every other package builds on. Nothing here knows about grammars, cases or evolution."""

from g3p._core.extensions import fall_back_if_incomplete

# Each package imports something from here before it loads a compiled module.
fall_back_if_incomplete()
