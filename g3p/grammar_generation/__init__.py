"""Generating a grammar for a set of cases.

`generator` is the entry point. A `plan` decides which types are needed, and `choice` picks the
`fragments` of rules for them. `suggestions` adds the `constants` that it finds in the cases, and
`supplied` the user's own. A `draft` collects all the rules and formats them as BNF. `formulas`
has the smaller grammar for regression and classification.
"""

from g3p.grammar_generation.formulas import formula_grammar
from g3p.grammar_generation.generator import generate_grammar
from g3p.grammar_generation.quoting import read_constant

__all__ = ["formula_grammar", "generate_grammar", "read_constant"]
