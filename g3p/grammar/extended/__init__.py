"""The extended dialect, which a `%extended` line turns on: weights, and rules with parameters.

`notation` reads them from the syntax tree, `expansion` makes an ordinary `Grammar` of the rules,
and `checks` reports what is wrong with them. The reader imports these only when it needs them.
"""
