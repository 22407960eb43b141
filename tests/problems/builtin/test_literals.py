import ast
import re

import pytest

from g3p.grammar import parse_grammar
from g3p.grammar_generation import generate_grammar
from g3p.problems import load_problem
from g3p.problems.builtin import BUILTIN_PROBLEMS
from g3p.trees.terminals import terminal_texts

BLANKS = {"", " ", "\n"}


@pytest.mark.parametrize("name", BUILTIN_PROBLEMS)
def test_a_generated_grammar_has_the_statements_literals_and_otherwise_only_digits_and_blanks(name):
    problem, stated = load_problem(name, seed=1), BUILTIN_PROBLEMS[name].literals
    text = generate_grammar(problem.train, constants=stated, named=problem.constants, suggest=False)
    code = " ".join(piece for p in parse_grammar(text).productions for piece in terminal_texts(p))
    literals = set(map(ast.literal_eval, re.findall(r"'[^']*'|\b\d+\b", code)))
    assert literals - BLANKS == {*stated, *range(11)} - BLANKS
