"""Picking the definitions that a program needs out of a module's source."""

import ast
from collections.abc import Iterable

_IN_SCRIPT_ONLY = "__name__ == '__main__'"


def names_in(node: ast.AST, *contexts: type[ast.expr_context]) -> set[str]:
    """The variables that the code mentions, or only those it uses in the given ways."""
    ways = contexts or ast.expr_context
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ways)}


def needed_statements(module: ast.Module, wanted: Iterable[str]) -> list[ast.stmt]:
    """The top-level statements that define or may change those names, and all that they need."""
    statements = [s for s in module.body if not _in_script_only(s)]
    names = set(wanted)
    while True:
        chosen = [s for s in statements if _is_star_import(s) or _touched(s) & names]
        mentioned = names.union(*map(_free_names, chosen))
        if mentioned == names:
            return chosen if any(_touched(s) & names for s in chosen) else []
        names = mentioned


def _in_script_only(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == _IN_SCRIPT_ONLY


def _is_star_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and statement.names[0].name == "*"


def _free_names(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef):
        parameters = {parameter.arg for parameter in statement.args.args}
        defaults = [*statement.args.defaults, *statement.decorator_list]
        return (names_in(statement) - parameters).union(*map(names_in, defaults))
    return names_in(statement)


def _touched(statement: ast.stmt) -> set[str]:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
            return {(alias.asname or alias.name).partition(".")[0] for alias in aliases}
        case ast.Assign(targets=targets):
            return set().union(*map(names_in, targets))
    inner = [node for node in ast.walk(statement) if isinstance(node, ast.stmt)]
    return names_in(statement).union(*map(_touched, inner[1:]))
