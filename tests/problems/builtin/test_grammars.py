"""Each built-in grammar holds a correct program, and only valid ones."""

import ast
import math
import random
from functools import cache

import pytest

from g3p._core.block_markers import expand_markers
from g3p.grammar import parse_grammar
from g3p.problems import BUILTIN_PROBLEMS, load_problem
from g3p.sandbox import Sandbox

pytestmark = pytest.mark.filterwarnings("error")
each_problem = pytest.mark.parametrize("name", BUILTIN_PROBLEMS)

MAX_DEPTH = 17
# What follows the start rule's own lines.
SOLUTIONS = {
    "count-odds": "for i0 in in0:{:res0 += mod(i0, 2):}",
    "find-pair": "for i0 in in0:{:for i1 in in0:{:"
    "if ((i0 + i1) == in1 and i0 != i1):{:res0 = i1{::}res1 = i0:}:}:}",
    "fizz-buzz": "if mod(in0, 3) == 0:{:res0 = 'Fizz':}{::}"
    "if mod(in0, 5) == 0:{:res0 = (res0 + 'Buzz'):}else:{:"
    "if mod(in0, 3) != 0:{:res0 = str(in0):}:}",
    "fuel-cost": "res0 = sum(list(map(lambda x: (divInt(x, 3) - 2), in0)))",
    "gcd": "while in1 > 0:{:in0, in1 = in1, mod(in0, in1):}{::}res0 = in0",
    "grade": "res0 = 'F'{::}if in4 >= in3:{:res0 = 'D':}{::}if in4 >= in2:{:res0 = 'C':}{::}"
    "if in4 >= in1:{:res0 = 'B':}{::}if in4 >= in0:{:res0 = 'A':}",
    "scrabble-score": "for s0 in in0:{:res0 += getIndexIntList(scrabblescore, saveOrd(s0)):}",
    "small-or-large": "if in0 < 1000:{:res0 = 'small':}{::}if in0 >= 2000:{:res0 = 'large':}",
}


def least_depth(grammar, text):
    """The depth of the text's shallowest derivation, found by trying every split."""

    @cache
    def of_rule(rule, start, stop):
        productions = (grammar.productions[number] for number in grammar.rules[rule].productions)
        return 1 + min(of_parts(production.parts, start, stop) for production in productions)

    @cache
    def of_parts(parts, start, stop):
        first, rest = parts[0], parts[1:]
        if isinstance(first, str):
            if not text.startswith(first, start, stop):
                return math.inf
            after = start + len(first)
            return of_parts(rest, after, stop) if rest else 1 if after == stop else math.inf
        if not rest:
            return of_rule(first, start, stop)
        # No part is empty in these grammars, which also keeps left recursion finite.
        splits = [at for at in range(start + 1, stop) if of_rule(first, start, at) < math.inf]
        depths = (max(of_rule(first, start, at), of_parts(rest, at, stop)) for at in splits)
        return min(depths, default=math.inf)

    return of_rule(0, 0, len(text))


def test_the_matcher_counts_the_root_and_the_terminals_and_finds_the_shallowest():
    grammar = parse_grammar("<s> ::= a | <s><s>")
    depths = [least_depth(grammar, text) for text in ("a", "aa", "aaaa", "aaaaa", "ab")]
    assert depths == [2, 3, 4, 5, math.inf]


@each_problem
def test_a_correct_program_lies_inside_the_grammar_within_the_depth_limit(name):
    problem = load_problem(name)
    grammar = parse_grammar(problem.grammar)
    text = grammar.productions[0].parts[0] + SOLUTIONS[name]
    assert least_depth(grammar, text) <= MAX_DEPTH

    sandbox, program = Sandbox(engine="python", constants=problem.constants), expand_markers(text)
    for cases in (problem.train, problem.test):
        for inputs, outputs in zip(cases.inputs, cases.outputs, strict=True):
            assert sandbox.run(program, inputs, outputs=len(outputs)) == outputs


@each_problem
def test_every_production_gives_valid_python(name):
    grammar, rng, used = parse_grammar(load_problem(name).grammar), random.Random(1), set()

    def derive(rule, depth):
        choices = grammar.rules[rule].productions
        number = rng.choice(choices) if depth < 7 else choices[0]  # Each first choice ends soon.
        used.add(number)
        parts = grammar.productions[number].parts
        return "".join(part if isinstance(part, str) else derive(part, depth + 1) for part in parts)

    for _ in range(1000):
        ast.parse(expand_markers(derive(0, 0)))
    assert len(used) == len(grammar.productions)
