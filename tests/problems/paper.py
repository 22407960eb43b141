"""The built-in problems that the paper has, and so has files and results to compare with."""

PAPER_PROBLEMS = (
    "count-odds",
    "find-pair",
    "fizz-buzz",
    "fuel-cost",
    "gcd",
    "grade",
    "scrabble-score",
    "small-or-large",
)
