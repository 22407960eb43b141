"""Properties of a grammar's rules: least depths, recursion and reachability.

Nothing here recurses, and each function takes time about linear in the grammar's size.
"""

from heapq import heapify, heappop, heappush
from math import gcd

from g3p.grammar.rules import Grammar

TERMINAL_DEPTH = 1


def least_depths(grammar: Grammar) -> list[int]:
    """Return the depth of each rule's shallowest tree.

    The root is level 1 and terminals add a level, so `<s> ::= a` and `<s> ::= ''` have depth 2.
    """
    depths = _finite_depths(grammar)
    return [depths[rule] for rule in range(len(grammar.rules))]


def production_depths(grammar: Grammar) -> list[int]:
    """Return the depth of the shallowest tree that starts with each production."""
    depth_of = least_depths(grammar).__getitem__
    return [
        1 + (max(map(depth_of, each.children)) if each.children else TERMINAL_DEPTH)
        for each in grammar.productions
    ]


def endless_rules(grammar: Grammar) -> set[int]:
    """Return the unproductive rules, which have no finite tree. The reader refuses any."""
    return set(range(len(grammar.rules))).difference(_finite_depths(grammar))


def recursive_rules(grammar: Grammar) -> list[bool]:
    """Return whether each rule can reach a cycle, so that its trees have no greatest depth.

    A rule is bounded once all the rules that it uses are. Those left over are the recursive ones.
    """
    uses = _uses(grammar)
    pending = [0] * len(grammar.rules)
    for production in grammar.productions:
        pending[production.rule] += len(production.children)
    bounded = [rule for rule, count in enumerate(pending) if not count]
    while bounded:
        for use in uses[bounded.pop()]:
            rule = grammar.productions[use].rule
            pending[rule] -= 1
            if not pending[rule]:
                bounded.append(rule)
    return [count > 0 for count in pending]


def reachable_rules(grammar: Grammar) -> set[int]:
    """Return the rules that can occur in a tree of the start rule, itself included."""
    reached, unvisited = {0}, [0]
    while unvisited:
        for production in grammar.rules[unvisited.pop()].productions:
            new = set(grammar.productions[production].children) - reached
            reached |= new
            unvisited.extend(new)
    return reached


def weighted_choices(grammar: Grammar) -> list[list[int]]:
    """Return each rule's production numbers, repeated so that a uniform draw follows the weights.

    A rule's weights are first divided by their greatest common divisor.
    """
    weights = [production.weight for production in grammar.productions]
    choices = []
    for rule in grammar.rules:
        divisor = gcd(*weights[rule.productions.start : rule.productions.stop])
        choices.append([p for p in rule.productions for _ in range(weights[p] // divisor)])
    return choices


def _finite_depths(grammar: Grammar) -> dict[int, int]:
    """Return the least depth of each rule that has a tree, by Knuth's form of Dijkstra's search.

    A production joins the queue once the depths of all its children are known. It is deeper than
    any of them, so the shallowest production in the queue gives its rule's depth.
    """
    uses = _uses(grammar)
    pending = [len(production.children) for production in grammar.productions]
    queue = [(1 + TERMINAL_DEPTH, each.rule) for each in grammar.productions if not each.children]
    heapify(queue)
    depths: dict[int, int] = {}
    while queue:
        depth, rule = heappop(queue)
        if rule in depths:
            continue
        depths[rule] = depth
        for use in uses[rule]:
            pending[use] -= 1
            production = grammar.productions[use]
            if not pending[use] and production.rule not in depths:
                heappush(queue, (1 + depth, production.rule))  # Its last child is its deepest.
    return depths


def _uses(grammar: Grammar) -> list[list[int]]:
    """Return, for each rule, the productions that use it, once for each use."""
    uses: list[list[int]] = [[] for _ in grammar.rules]
    for number, production in enumerate(grammar.productions):
        for child in production.children:
            uses[child].append(number)
    return uses
