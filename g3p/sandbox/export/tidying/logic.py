"""Rules for comparisons and conditions. Each returns a plainer expression, or None."""

import ast
from itertools import pairwise

from g3p.sandbox.export.tidying.inference import INTEGERS, TEXTS, Scope, infer
from g3p.sandbox.export.tidying.nodes import call, is_scalar_literal, number, same

_Operators = dict[type[ast.cmpop], type[ast.cmpop]]


def _both_ways(pairs: _Operators) -> _Operators:
    return pairs | {second: first for first, second in pairs.items()}


_OPPOSITE = _both_ways({ast.Eq: ast.NotEq, ast.In: ast.NotIn, ast.Is: ast.IsNot})
_OPPOSITE_ORDER = _both_ways({ast.Lt: ast.GtE, ast.Gt: ast.LtE})
_MIRRORED = _both_ways({ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Eq: ast.Eq, ast.NotEq: ast.NotEq})
_TOTALLY_ORDERED = INTEGERS | TEXTS  # Not floats: every ordering of a NaN is false.


def negation(test: ast.expr) -> ast.UnaryOp:
    return ast.UnaryOp(ast.Not(), test)


def truth(node: ast.expr) -> bool | None:
    """Return whether a literal counts as true, or None for anything else."""
    match node:
        case ast.Constant(value):
            return bool(value)
        case ast.List([]):
            return False
    return None if number(node) is None else bool(number(node))


def condition(node: ast.expr) -> ast.expr:
    """Return the expression as it may be written where only its truth matters."""
    match node:
        case ast.UnaryOp(ast.Not(), ast.UnaryOp(ast.Not(), x)):
            return condition(x)
        case ast.Call(ast.Name("bool"), [x], []):
            return condition(x)
        case ast.BoolOp(operator, values) if (plainer := list(map(condition, values))) != values:
            return ast.BoolOp(operator, plainer)
    return node


def negated_comparison(node: ast.UnaryOp, scope: Scope) -> ast.expr | None:
    """`not a == b` is `a != b`, and `not a < b` is `a >= b`."""
    match node:
        case ast.UnaryOp(ast.Not(), ast.Compare(left, [operator], [right])):
            if type(operator) in _OPPOSITE:
                return ast.Compare(left, [_OPPOSITE[type(operator)]()], [right])
            if {scope.type(left), scope.type(right)} <= _TOTALLY_ORDERED:
                return ast.Compare(left, [_OPPOSITE_ORDER[type(operator)]()], [right])
    return None


def double_negation(node: ast.UnaryOp, scope: Scope) -> ast.expr | None:
    """`not not x` is `bool(x)`, and `not bool(x)` is `not x`."""
    match node:
        case ast.UnaryOp(ast.Not(), ast.UnaryOp(ast.Not(), x)):
            return call("bool", x)
        case ast.UnaryOp(ast.Not(), x) if condition(x) is not x:
            return negation(condition(x))
    return None


def literal_on_the_left(node: ast.Compare, scope: Scope) -> ast.expr | None:
    """`0 < x` is `x > 0`."""
    match node:
        case ast.Compare(left, [operator], [right]) if type(operator) in _MIRRORED:
            if is_scalar_literal(left) and not is_scalar_literal(right):
                return ast.Compare(right, [_MIRRORED[type(operator)]()], [left])
    return None


def compared_difference(node: ast.Compare, scope: Scope) -> ast.expr | None:
    """`a - b < 0` is `a < b` for integers."""
    match node:
        case ast.Compare(ast.BinOp(a, ast.Sub(), b), [operator], [zero]) if number(zero) == 0:
            if type(operator) in _MIRRORED and {scope.type(a), scope.type(b)} <= INTEGERS:
                return ast.Compare(a, [operator], [b])
    return None


def comparison_with_bool(node: ast.Compare, scope: Scope) -> ast.expr | None:
    """`b == True` is `b`, and `b == False` is `not b`."""
    match node:
        case ast.Compare(b, [ast.Eq() | ast.NotEq() as operator], [ast.Constant(bool(value))]):
            if scope.type(b) == "bool":
                return b if value == isinstance(operator, ast.Eq) else negation(b)
    return None


def decided_comparison(node: ast.Compare, scope: Scope) -> ast.expr | None:
    """`x <= x` is True, and `len(x) < 0` is False."""
    match node:
        case ast.Compare(left, [operator], [right]) if type(operator) in _MIRRORED:
            limit = number(right)
            if limit is None and not same(left, right):
                return None
            known = infer(left, scope)
            if not known.safe or known.type not in _TOTALLY_ORDERED:
                return None
            if limit is None:
                return ast.Constant(isinstance(operator, ast.Eq | ast.LtE | ast.GtE))
            at_least = isinstance(operator, ast.GtE | ast.Lt) and known.minimum == limit
            if at_least or known.minimum > limit:
                return ast.Constant(isinstance(operator, ast.NotEq | ast.Gt | ast.GtE))
    return None


def flattened(node: ast.BoolOp, scope: Scope) -> ast.expr | None:
    """`a and (b and c)` is `a and b and c`."""
    values: list[ast.expr] = []
    for value in node.values:
        nested = isinstance(value, ast.BoolOp) and type(value.op) is type(node.op)
        values += value.values if isinstance(value, ast.BoolOp) and nested else [value]
    return ast.BoolOp(node.op, values) if len(values) > len(node.values) else None


def needless_operand(node: ast.BoolOp, scope: Scope) -> ast.expr | None:
    """`True and x`, `x and x` and `b and True` lose an operand; so does `False and x`."""
    values, deciding = node.values, isinstance(node.op, ast.Or)
    for index, (value, following) in enumerate(pairwise(values)):
        before, after = values[:index], values[index + 2 :]
        if truth(value) is deciding:
            return _joined(node.op, [*before, value])
        if truth(value) is not None or (same(value, following) and scope.is_safe(value)):
            return _joined(node.op, [*before, following, *after])
        match following:
            case ast.Constant(bool(constant)) if scope.type(value) == "bool":
                if constant is not deciding:
                    return _joined(node.op, [*before, value, *after])
                if scope.is_safe(value):
                    return _joined(node.op, [*before, following])
    return None


def _joined(operator: ast.boolop, values: list[ast.expr]) -> ast.expr:
    return ast.BoolOp(operator, values) if len(values) > 1 else values[0]


def decided_conditional(node: ast.IfExp, scope: Scope) -> ast.expr | None:
    """`x if True else y` and `x if c else x` are `x`."""
    if (known := truth(node.test)) is not None:
        return node.body if known else node.orelse
    return node.body if same(node.body, node.orelse) and scope.is_safe(node.test) else None


def plain_condition(node: ast.IfExp, scope: Scope) -> ast.expr | None:
    """`x if not c else y` is `y if c else x`."""
    match test := condition(node.test):
        case ast.UnaryOp(ast.Not(), positive):
            return ast.IfExp(positive, node.orelse, node.body)
    return None if test is node.test else ast.IfExp(test, node.body, node.orelse)


def conditional_bool(node: ast.IfExp, scope: Scope) -> ast.expr | None:
    """`True if c else False` is `bool(c)`, and `x if c else False` is `c and x`."""
    holds, fails = call("bool", node.test), negation(node.test)
    match node.body, node.orelse:
        case ast.Constant(True), ast.Constant(False):
            return holds
        case ast.Constant(False), ast.Constant(True):
            return fails
        case ast.Constant(bool(value)), other if scope.type(other) == "bool":
            return ast.BoolOp(ast.Or() if value else ast.And(), [holds if value else fails, other])
        case other, ast.Constant(bool(value)) if scope.type(other) == "bool":
            return ast.BoolOp(ast.Or() if value else ast.And(), [fails if value else holds, other])
    return None
