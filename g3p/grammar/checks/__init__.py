"""The checks that the reader makes on BNF text, in the order in which it makes them.

- `limits`: the text is not too large to read.
- `syntax_errors`: it divides into rules and terminals as its author meant.
- `semantic_errors`: the rules add up to a grammar.
- `lint`: warnings of valid text that is probably a mistake, with those of `dropped_quotes`.

Each check is a generator of `Issue`s.
"""
