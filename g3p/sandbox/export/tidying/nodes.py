"""Small questions about syntax trees, and ways to build them."""

import ast
import math
from collections.abc import Callable, Iterator
from copy import copy
from typing import Any

from g3p.sandbox.export.definitions import names_in

Block = list[ast.stmt]


def variable(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(variable(function), list(arguments), [])


def method_call(owner: ast.expr, method: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(owner, method, ast.Load()), list(arguments), [])


def assignment(name: str, value: ast.expr) -> ast.Assign:
    return ast.Assign([ast.Name(name, ast.Store())], value, lineno=0)


def literal(value: Any) -> ast.expr:
    """Return a scalar as the parser would: a negative number is a minus sign and a constant."""
    if type(value) in (int, float) and math.copysign(1, value) < 0:
        return ast.UnaryOp(ast.USub(), ast.Constant(-value))
    return ast.Constant(value)


def number(node: ast.AST | None) -> int | float | None:
    """Return the value of a numeric literal, or None for anything else, such as a bool."""
    match node:
        case ast.Constant(int(value) | float(value)) if type(value) is not bool:
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant() as operand):
            magnitude = number(operand)
            return None if magnitude is None else -magnitude
    return None


def integer(node: ast.AST | None) -> int | None:
    """Return the value of an integer literal, or None for anything else."""
    value = number(node)
    return value if isinstance(value, int) else None


def is_scalar_literal(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) or number(node) is not None


def same(first: ast.AST, second: ast.AST) -> bool:
    return type(first) is type(second) and ast.dump(first) == ast.dump(second)


def width(node: ast.AST) -> int:
    """Return about how many columns the code takes."""
    return len(ast.unparse(node))


def stores(node: ast.AST) -> set[str]:
    return names_in(node, ast.Store)


def parameters(function: ast.Lambda | ast.FunctionDef) -> set[str]:
    return {node.arg for node in ast.walk(function.args) if isinstance(node, ast.arg)}


def reads(node: ast.AST) -> set[str]:
    """Return the names that the code reads, other than a comprehension's or lambda's own."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    if isinstance(node, ast.ListComp | ast.GeneratorExp):
        first, *others = node.generators
        inner = set().union(*map(reads, [node.elt, *first.ifs, *others]))
        return reads(first.iter) | inner.difference(*(stores(g.target) for g in node.generators))
    if isinstance(node, ast.Lambda):
        return reads(node.args) | (reads(node.body) - parameters(node))
    return set().union(*map(reads, ast.iter_child_nodes(node)))


def with_children(node: ast.expr, change: Callable[[ast.expr], ast.expr]) -> ast.expr:
    """Return a copy of the node, with `change` applied to each of its direct subexpressions."""

    def changed(child: Any) -> Any:
        if isinstance(child, list):
            return [changed(item) for item in child]
        if isinstance(child, ast.keyword):
            return ast.keyword(child.arg, change(child.value))
        if isinstance(child, ast.comprehension):
            return ast.comprehension(child.target, change(child.iter), changed(child.ifs), 0)
        return change(child) if isinstance(child, ast.expr) else child

    result = copy(node)
    for field, child in ast.iter_fields(node):
        setattr(result, field, changed(child))
    return result


def replaced(node: ast.expr, old: ast.expr, new: ast.expr) -> ast.expr:
    """Return a copy of the expression with `new` in place of the very node `old`."""
    return new if node is old else with_children(node, lambda child: replaced(child, old, new))


def always_evaluated(node: ast.AST) -> Iterator[ast.expr]:
    """Yield the expression and each part that is evaluated exactly once with it, outer first."""
    if isinstance(node, ast.expr):
        yield node
    parts: list[ast.AST]
    match node:
        case ast.IfExp(first) | ast.BoolOp(values=[first, *_]):
            parts = [first]
        case ast.ListComp(generators=generators) | ast.GeneratorExp(generators=generators):
            parts = [generators[0].iter]
        case ast.Compare(left, comparators=[right, *_]):
            parts = [left, right]
        case ast.Lambda() | ast.JoinedStr():
            parts = []
        case _:
            parts = list(ast.iter_child_nodes(node))
    for part in parts:
        yield from always_evaluated(part)


def rewrite_blocks(block: Block, change: Callable[[Block], Block]) -> Block:
    """Apply `change` to the blocks inside this one, in place, and return it applied to this one."""
    for statement in block:
        if isinstance(statement, ast.If | ast.For | ast.While):
            statement.body = rewrite_blocks(statement.body, change)
            statement.orelse = rewrite_blocks(statement.orelse, change)
    return change(block)
