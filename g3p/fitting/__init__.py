"""Regression and classification: evolution finds the terms, and least squares their weights.

`terms` splits a program, and `scorer` gives its errors from `least_squares` on the `targets`. The
program that a run returns gets more care: `polishing` prunes it and tunes its `constants`,
`logistic` refits a classifier, and `formula` writes it out with its weights. `representation` joins
these to derivation trees. On a long table, the slow steps use a `subsample`.
"""

from g3p.fitting.representation import FittedLanguage, FittedRepresentation

__all__ = ["FittedLanguage", "FittedRepresentation"]
