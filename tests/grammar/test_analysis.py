import math
import random

import pytest

from g3p.grammar import Grammar, Production, Rule, parse_grammar
from g3p.grammar.analysis import (
    endless_rules,
    least_depths,
    production_depths,
    reachable_rules,
    recursive_rules,
)


def grammar_of(rules):
    """A grammar from each rule's list of productions, each a tuple of rule numbers."""
    heads, productions = [], []
    for number, bodies in enumerate(rules):
        heads.append(Rule(str(number), range(len(productions), len(productions) + len(bodies))))
        productions += [Production(number, body) for body in bodies]
    return Grammar(tuple(heads), tuple(productions))


@pytest.mark.parametrize("text", ["<s> ::= a", "<s> ::= ''"])
def test_terminals_add_a_level(text):
    assert least_depths(parse_grammar(text)) == [2]


def test_a_grammar_worked_by_hand():
    grammar = parse_grammar("""
        <s> ::= <r> | <pair>
        <r> ::= <r> and <r> | <b> | <r>
        <pair> ::= <b><b><b>
        <b> ::= x
        <unused> ::= <pair>
    """)
    assert least_depths(grammar) == [4, 3, 3, 2, 4]
    assert production_depths(grammar) == [4, 4, 4, 3, 4, 3, 2, 4]
    assert recursive_rules(grammar) == [True, True, False, False, False]
    assert reachable_rules(grammar) == {0, 1, 2, 3}


def fixed_point(rules, cost):
    costs = [math.inf] * len(rules)
    for _ in rules:
        costs = [min(cost([costs[child] for child in body]) for body in rule) for rule in rules]
    return costs


def descendants(rules, rule):
    found = set()
    for _ in rules:
        found |= {child for each in found | {rule} for body in rules[each] for child in body}
    return found


def test_random_grammars_agree_with_the_definitions():
    rng, ending = random.Random(0), 0
    for _ in range(500):
        numbers = range(rng.randint(1, 7))
        rules = [
            [tuple(rng.choices(numbers, k=rng.randint(0, 3))) for _ in range(rng.randint(1, 3))]
            for _ in numbers
        ]
        grammar = grammar_of(rules)
        depths = fixed_point(rules, lambda children: 1 + max(children, default=1))
        below = [descendants(rules, rule) for rule in numbers]
        assert endless_rules(grammar) == {rule for rule in numbers if depths[rule] == math.inf}
        assert reachable_rules(grammar) == below[0] | {0}
        assert recursive_rules(grammar) == [any(r in below[r] for r in each) for each in below]
        if math.inf not in depths:
            ending += 1
            assert least_depths(grammar) == depths
    assert 100 < ending < 400


def test_a_chain_of_10000_rules_in_any_order_is_analysed():
    order = [0, *random.Random(0).sample(range(1, 10_000), 9_999)]
    following = dict(zip(order, [*((rule,) for rule in order[1:]), ()], strict=True))
    grammar = grammar_of([[following[rule]] for rule in range(10_000)])
    assert least_depths(grammar)[0] == 10_001
    assert not any(recursive_rules(grammar))
    assert len(reachable_rules(grammar)) == 10_000
