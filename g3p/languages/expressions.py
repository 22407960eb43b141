"""Detecting grammars of bare expressions, as in symbolic regression, whose value is the output.

The prefix `res0 = ` is put before such a program's text, and is no part of the tree. So depths and
sizes are those of the user's grammar, and no crossover is spent on a start rule that never varies.
"""

import ast
import re
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from g3p.errors import ProgramError
from g3p.grammar import Grammar
from g3p.grammar.analysis import least_depths
from g3p.sandbox.python.engine import output_names
from g3p.sandbox.python.syntax import parse
from g3p.trees.operators.grow import Grower
from g3p.trees.options import TreeOptions
from g3p.trees.rendering import Renderer
from g3p.trees.terminals import terminal_texts

_OUTPUT = re.compile(r"\bres\d")
_SAMPLES = 50
_MAX_DEPTHS = 4


def prefix_for_grammar(grammar: Grammar, outputs: int, options: TreeOptions) -> str:
    """Return `res0 = ` if the grammar names no output and makes only expressions, else "".

    A sample of programs decides this, and it is the same in every run.
    """
    if any(_OUTPUT.search(text) for each in grammar.productions for text in terminal_texts(each)):
        return ""
    depths = range(least_depths(grammar)[0], options.max_init_depth + 1)
    # A mistake in a recursive alternative spoils every deep program, so then try shallow ones.
    shallow = (replace(options, min_init_depth=d, max_init_depth=d) for d in depths[:_MAX_DEPTHS])
    for limits in chain([options], shallow):
        programs = Renderer(grammar).render(Grower(grammar, limits).grow(_SAMPLES, 0)).texts
        if kinds := _are_expressions(programs.strings()):
            return _assignment(outputs) if all(kinds) else ""
    return ""


def prefix_for_programs(programs: list[str], outputs: int) -> str:
    """Return the assignment to the outputs if all valid programs are expressions, else ""."""
    kinds = _are_expressions(programs)
    return _assignment(outputs) if kinds and all(kinds) else ""


def _are_expressions(programs: list[str]) -> list[bool]:
    """Return, for each valid program, whether it is one expression."""
    kinds = []
    for program in programs:
        with suppress(ProgramError):
            statements = parse(program.lstrip(" ")).body
            kinds.append([type(statement) for statement in statements] == [ast.Expr])
    return kinds


def _assignment(outputs: int) -> str:
    return f"{', '.join(output_names(outputs))} = "
