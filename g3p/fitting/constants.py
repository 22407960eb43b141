"""The constants inside a term: finding, replacing and merging them. Only floats count."""

import ast
import re
from collections.abc import Sequence

from g3p.fitting.terms import STRING

_FLOAT = re.compile(rf"{STRING}|(?<![\w.])((?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[-+]?\d+)?)(?![\w.])")


def constants_in(term: str) -> list[float]:
    return [float(found) for found in _FLOAT.findall(term) if found]


def with_constants(term: str, constants: Sequence[float]) -> str:
    texts = (f"({float(value)!r})" if value < 0 else repr(abs(float(value))) for value in constants)
    return _FLOAT.sub(lambda match: next(texts) if match[1] else match[0], term)


def rounded(value: float, digits: int) -> float:
    """Round to that many significant digits."""
    return float(f"{value:.{digits}g}")


def merged(expression: str) -> str:
    """Return the expression with each chain of shifts and scalings as `(x - c) / s`."""
    return ast.unparse(_Merger().visit(ast.parse(expression, mode="eval")))


def _constant(node: ast.expr) -> float | None:
    match node:
        case ast.Constant(float(value)):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(float(value))):
            return -value
    return None


def _step(node: ast.expr) -> tuple[ast.expr, float, float] | None:
    """Return x, c and s if the node is one operation that equals `(x - c) / s`."""
    if not isinstance(node, ast.BinOp) or (value := _constant(node.right)) is None:
        return None
    if isinstance(node.op, ast.Add | ast.Sub):
        return node.left, value if isinstance(node.op, ast.Sub) else -value, 1.0
    if isinstance(node.op, ast.Mult | ast.Div) and value:
        return node.left, 0.0, value if isinstance(node.op, ast.Div) else 1 / value
    return None


class _Merger(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        inner: ast.expr = node
        center, scale, steps = 0.0, 1.0, 0
        while step := _step(inner):
            inner, center, scale = step[0], step[1] + center * step[2], scale * step[2]
            steps += 1
        if not steps or (steps == 1 and isinstance(node.op, ast.Mult)):
            return self.generic_visit(node)
        inner = self.visit(inner)
        if center:
            sign = ast.Sub() if center > 0 else ast.Add()
            inner = ast.BinOp(inner, sign, ast.Constant(abs(center)))
        return inner if scale == 1 else ast.BinOp(inner, ast.Div(), ast.Constant(scale))
