"""Rules for arithmetic and for joining strings. Each returns a plainer expression, or None.

Floats get few of them: their sums depend on the order, and `-0.0 + 0` is not `-0.0`.
"""

import ast
from collections.abc import Iterator

from g3p.sandbox.export.tidying.inference import INTEGERS, TEXTS, Scope
from g3p.sandbox.export.tidying.nodes import integer, literal, number, width

# With larger ones, a new order of the terms might overflow when `g3p eval` runs the export.
_MAX_COEFFICIENT = 2**31
_Term = tuple[int, ast.expr | None]  # A coefficient, and its factor unless the term is constant.


def neutral_operand(node: ast.BinOp, scope: Scope) -> ast.expr | None:
    """`x * 1`, `x - 0`, `x // 1` and `x + ''` are `x`, where that keeps the type."""
    orders = [(node.left, node.right), (node.right, node.left)]
    for kept, other in orders[: 1 + isinstance(node.op, ast.Add | ast.Mult)]:
        if isinstance(other, ast.Constant) and scope.type(kept) in _unchanged(node.op, other.value):
            return kept
    return None


def _unchanged(operator: ast.operator, operand: object) -> frozenset[str] | set[str]:
    """Return the types whose values stay as they are under that operation."""
    match operator, repr(operand):
        case ast.Add(), "''":
            return TEXTS
        case ast.Mult(), "1":
            return {"int", "float", *TEXTS}
        case (ast.Sub(), "0") | (ast.Pow(), "1"):
            return {"int", "float"}
        case ast.FloorDiv(), "1":
            return {"int"}
        case (ast.Mult() | ast.Div(), "1" | "1.0") | (ast.Sub(), "0.0"):
            return {"float"}
    return set()


def negated_operand(node: ast.BinOp, scope: Scope) -> ast.expr | None:
    """`x + -1` is `x - 1`, and `x - -y` is `x + y`."""
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, ast.UnaryOp(ast.USub(), right)):
            # The most negative integer has no positive twin in the sandbox.
            size = number(right)
            if scope.type(right) == "float" or (size and size <= _MAX_COEFFICIENT):
                return ast.BinOp(left, ast.Sub() if type(operator) is ast.Add else ast.Add(), right)
    return None


def needless_sign(node: ast.UnaryOp, scope: Scope) -> ast.expr | None:
    """`+x` and `--x` are `x`."""
    match node:
        case ast.UnaryOp(ast.UAdd(), x) | ast.UnaryOp(ast.USub(), ast.UnaryOp(ast.USub(), x)):
            return x if scope.type(x) in ("int", "float") else None
    return None


def zero_remainder(node: ast.BinOp, scope: Scope) -> ast.expr | None:
    """`x % 1` is 0 for an integer."""
    whole = isinstance(node.op, ast.Mod) and integer(node.right) == 1
    if whole and scope.type(node.left) in INTEGERS and scope.is_safe(node.left):
        return ast.Constant(0)
    return None


def regrouped(node: ast.BinOp, scope: Scope) -> ast.expr | None:
    """`a + (b + c)` needs no parentheses for strings."""
    match node:
        case ast.BinOp(a, ast.Add(), ast.BinOp(b, ast.Add(), c)):
            if TEXTS.issuperset(map(scope.type, (a, b, c))):
                return ast.BinOp(ast.BinOp(a, ast.Add(), b), ast.Add(), c)
    return None


def adjacent_strings(node: ast.BinOp, scope: Scope) -> ast.expr | None:
    """`x + 'a' + 'b'` is `x + 'ab'`."""
    match node.left, node.op, node.right:
        case ast.BinOp(x, ast.Add(), ast.Constant(str(a))), ast.Add(), ast.Constant(str(b)):
            return ast.BinOp(x, ast.Add(), ast.Constant(a + b))
    return None


def collected_terms(node: ast.BinOp | ast.UnaryOp, scope: Scope) -> ast.expr | None:
    """Add up the like terms of an integer sum, if that is shorter: `x - (3 - x)` is `2 * x - 3`."""
    terms = list(_terms(node, 1))
    if terms == [(1, node)] or number(node) is not None:
        return None
    if any(abs(n) > _MAX_COEFFICIENT or (x and scope.type(x) != "int") for n, x in terms):
        return None
    sums: dict[str, _Term] = {}
    for coefficient, factor in sorted(terms, key=lambda term: term[1] is None):
        key = ast.dump(factor) if factor else ""
        sums[key] = (sums.get(key, (0, None))[0] + coefficient, factor)
    if any(factor and not total and not scope.is_safe(factor) for total, factor in sums.values()):
        return None
    result = _sum([term for term in sums.values() if term[0]])
    return result if width(result) < width(node) and scope.is_pure(node) else None


def _terms(node: ast.expr, scale: int) -> Iterator[_Term]:
    match node:
        case _ if (value := integer(node)) is not None:
            yield scale * value, None
        case ast.UnaryOp(ast.USub(), operand):
            yield from _terms(operand, -scale)
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            yield from _terms(left, scale)
            yield from _terms(right, scale if isinstance(operator, ast.Add) else -scale)
        case ast.BinOp(left, ast.Mult(), right) if (value := integer(left)) is not None:
            yield from _terms(right, scale * value)
        case ast.BinOp(left, ast.Mult(), right) if (value := integer(right)) is not None:
            yield from _terms(left, scale * value)
        case _:
            yield scale, node


def _sum(terms: list[_Term]) -> ast.expr:
    """Return the sum of the terms, starting with a positive one if there is any."""
    if not terms:
        return ast.Constant(0)
    first = next((index for index, term in enumerate(terms) if term[0] > 0), 0)
    result = _product(*terms.pop(first))
    for coefficient, factor in terms:
        sign = ast.Add() if coefficient > 0 else ast.Sub()
        result = ast.BinOp(result, sign, _product(abs(coefficient), factor))
    return result


def _product(coefficient: int, factor: ast.expr | None) -> ast.expr:
    if factor is None:
        return literal(coefficient)
    if abs(coefficient) == 1:
        return factor if coefficient > 0 else ast.UnaryOp(ast.USub(), factor)
    if isinstance(factor, ast.BinOp):
        return ast.BinOp(factor, ast.Mult(), literal(coefficient))
    return ast.BinOp(literal(coefficient), ast.Mult(), factor)
