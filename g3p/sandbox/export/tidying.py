"""Making an exported function easier to read, without changing what it returns."""

import ast
import builtins
import math
from collections.abc import Iterable

from g3p.sandbox.export.definitions import names_in


def tidy(function: ast.FunctionDef, supplied: Iterable[str]) -> None:
    """Fold conversions of literals, and remove needless initial assignments, in place.

    `supplied` holds the names of the constants and the user's helpers.
    """
    _ConversionFolder({*_bindings(function), *supplied}).visit(function)
    for statement in list(function.body):
        match statement:
            case ast.Assign([ast.Name(name)], ast.Constant() | ast.List([])):
                _remove_or_inline(function, statement, name)


def _bindings(function: ast.FunctionDef) -> list[str]:
    """Return each name once for every place that binds or deletes it."""
    names = []
    for node in ast.walk(function):
        match node:
            case ast.Name(name, ast.Store() | ast.Del()) | ast.arg(name) | ast.FunctionDef(name):
                names.append(name)
    return names


def _remove_or_inline(function: ast.FunctionDef, assignment: ast.Assign, name: str) -> None:
    """Remove `name = literal` if it is never read, or inline it if it is never reassigned."""
    index = function.body.index(assignment)
    if any(name in names_in(earlier) for earlier in function.body[:index]):
        return
    later = [statement for statement in function.body[index + 1 :] if name in names_in(statement)]
    if not later or _overwrites(later[0], name):
        function.body.remove(assignment)
    elif isinstance(assignment.value, ast.Constant) and _bindings(function).count(name) == 1:
        function.body.remove(assignment)
        _Substitution(name, assignment.value).visit(function)


def _overwrites(statement: ast.stmt, name: str) -> bool:
    match statement:
        case ast.Assign([ast.Name()], value):
            return name not in names_in(value)
    return False


class _Substitution(ast.NodeTransformer):
    def __init__(self, name: str, value: ast.expr) -> None:
        self.name, self.value = name, value

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return self.value if node.id == self.name else node


class _ConversionFolder(ast.NodeTransformer):
    """Writes `int(3.0)` as `3` and `str()` as `''`, unless those names are `rebound`."""

    def __init__(self, rebound: set[str]) -> None:
        self.rebound = rebound

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name(name), arguments, []) if name not in self.rebound:
                match name, arguments:
                    case "int", [ast.Constant(float(number))] if math.isfinite(number):
                        return ast.Constant(int(number))
                    case "bool" | "float" | "int" | "str", []:
                        return ast.Constant(getattr(builtins, name)())
        return node
