"""Detecting grammars of bare expressions, as in symbolic regression, whose value is the output.

The prefix `res0 = ` is put before such a program's text, and is no part of the tree. So depths and
sizes are those of the user's grammar, and no crossover is spent on a start rule that never varies.
"""

import ast
import re
from contextlib import suppress

from g3p.errors import ProgramError
from g3p.grammar import Grammar
from g3p.sandbox.python.engine import output_names
from g3p.sandbox.python.syntax import parse
from g3p.trees.operators.grow import Grower
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer
from g3p.trees.terminals import terminal_texts

_OUTPUT = re.compile(r"\bres\d")
_SAMPLES = 50


def prefix_for_grammar(grammar: Grammar, outputs: int, options: TreeOptions) -> str:
    """Return `res0 = ` if the grammar names no output and makes only expressions, else "".

    A sample of programs decides this, and it is the same in every run.
    """
    if any(_OUTPUT.search(text) for each in grammar.productions for text in terminal_texts(each)):
        return ""
    forest = Grower(grammar, options).grow(_SAMPLES, 0)
    texts = Renderer(grammar).render(forest).texts
    return prefix_for_programs([texts[number] for number in range(len(texts))], outputs)


def prefix_for_programs(programs: list[str], outputs: int) -> str:
    """Return the assignment to the outputs if all valid programs are expressions, else ""."""
    is_expression = []
    for program in programs:
        with suppress(ProgramError):
            statements = parse(program.lstrip(" ")).body
            is_expression.append([type(statement) for statement in statements] == [ast.Expr])
    return f"{', '.join(output_names(outputs))} = " if is_expression and all(is_expression) else ""
