"""Print alogos's mean tree size and its microseconds an individual, with a free objective.

It starts from the trees that it is given, and has its default representation and operators.
"""

import json
import random
import sys
import time
from statistics import fmean
from typing import Any

import alogos
from alogos._grammar import data_structures as structures

GENERATIONS = 3
OTHER_LETTERS = 0x4E00
question = json.load(sys.stdin)
sys.setrecursionlimit(100_000)  # Its mutation recurses, and has no depth limit.
random.seed(question["seed"])


def symbol(part: int | str) -> str:
    """No program is run, so letters of the same length can stand for a terminal."""
    if isinstance(part, int):
        return f"<r{part}>"
    return (
        '"'
        + "".join(
            letter if letter.isalnum() else chr(OTHER_LETTERS + ord(letter)) for letter in part
        )
        + '"'
    )


bnf = "\n".join(
    f"<r{number}> ::= " + " | ".join(" ".join(map(symbol, parts or [""])) for parts in rule)
    for number, rule in enumerate(question["rules"])
)
quotes = {"start_terminal_symbol": '"', "end_terminal_symbol": '"'}
grammar = alogos.Grammar(bnf_text=bnf, **quotes)
productions = [parts for rule in grammar.production_rules.values() for parts in rule]
assert len(productions) == sum(map(len, question["rules"]))


def derive(nodes: list[int]) -> Any:
    tree = structures.DerivationTree(grammar)
    unexpanded = [tree.root_node]
    for production in nodes:
        children = tree._expand(unexpanded.pop(), productions[production])
        unexpanded += [child for child in reversed(children) if child.contains_nonterminal()]
    return tree


trees = [derive(nodes) for nodes in question["trees"]]
algorithm = alogos.EvolutionaryAlgorithm(
    grammar,
    lambda program: random.random(),
    "min",
    population_size=len(question["trees"]),
    offspring_size=len(question["trees"]),
    init_pop_operator="given_derivation_trees",
    init_pop_given_derivation_trees=trees,
    max_nodes=max(len(tree.nodes()) for tree in trees),
)
algorithm.step()
spent, sizes = 0.0, []
for _ in range(GENERATIONS):
    start = time.perf_counter()
    algorithm.step()
    spent += time.perf_counter() - start
    for member in algorithm.state.population:
        _, child_counts = member.genotype.data
        sizes.append(sum(map(bool, child_counts)))
print(json.dumps([fmean(sizes), spent / GENERATIONS / len(question["trees"]) * 1e6]))
