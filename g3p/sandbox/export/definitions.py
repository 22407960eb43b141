"""Picking the definitions that a program needs out of a module's source."""

import ast
import builtins
from collections.abc import Iterable, Iterator, Sequence

_MAIN_GUARD = "__name__ == '__main__'"
_SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)


def names_in(node: ast.AST, *contexts: type[ast.expr_context]) -> set[str]:
    """Return the variable names in the code: all, or those in contexts such as `ast.Store`."""
    ways = contexts or ast.expr_context
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ways)}


def free_names(statement: ast.stmt) -> set[str]:
    """Return the names in the statement, leaving out a function's parameters and locals."""
    if not isinstance(statement, ast.FunctionDef):
        return names_in(statement)
    own = {node.arg for node in ast.walk(statement.args) if isinstance(node, ast.arg)}
    body = set().union(*map(names_in, statement.body)) - own - _variables(statement.body)
    header = filter(None, [statement.args, statement.returns, *statement.decorator_list])
    return body.union(_declared_global(statement), *map(names_in, header))


def needed_statements(
    module: Sequence[ast.stmt], wanted: Iterable[str], supplied: Iterable[str] = ()
) -> list[ast.stmt]:
    """Return the top-level statements that define or may change `wanted`, and all they need.

    The `supplied` names come from elsewhere, so what only they need is left out.
    """
    statements = [s for s in module if not _is_main_guard(s)]
    touched = _touched_by_each(statements)
    supplied = set(supplied)
    names = set(wanted) - supplied
    while True:
        chosen = [s for s in statements if touched[s] & names]
        mentioned = names.union(*map(free_names, chosen)) - supplied
        if mentioned == names:
            break
        names = mentioned
    return [s for s in statements if s in chosen or _is_star_import(s)] if chosen else []


def future_imports(module: Sequence[ast.stmt]) -> list[ast.stmt]:
    return [s for s in module if isinstance(s, ast.ImportFrom) and s.module == "__future__"]


def _is_main_guard(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) == _MAIN_GUARD


def _is_star_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and statement.names[0].name == "*"


def _in_one_scope(statements: Sequence[ast.AST]) -> Iterator[ast.AST]:
    pending = list(statements)
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, _SCOPES):
            pending += ast.iter_child_nodes(node)


def _variables(statements: Sequence[ast.stmt]) -> set[str]:
    names = (node for node in _in_one_scope(statements) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _declared_global(node: ast.AST) -> set[str]:
    return {name for n in ast.walk(node) if isinstance(n, ast.Global) for name in n.names}


def _touched_by_each(statements: Sequence[ast.stmt]) -> dict[ast.stmt, set[str]]:
    """Map each statement to the names it may bind or change, also through functions it calls."""
    variables = _variables(statements).union(*map(_declared_global, statements))
    functions = {
        s.name: free_names(s) for s in statements if isinstance(s, ast.FunctionDef | ast.ClassDef)
    }
    touched = {}
    for statement in statements:
        reached = _called_by(statement)
        while more := {name for f in reached for name in functions.get(f, ())} - reached:
            reached |= more
        touched[statement] = _touched(statement, variables) | (reached & variables)
    return touched


def _called_by(statement: ast.stmt) -> set[str]:
    """Return the names that the statement may call for their side effects."""
    match statement:
        case ast.FunctionDef(decorator_list=decorators) | ast.ClassDef(decorator_list=decorators):
            return set().union(*map(names_in, decorators))
        case ast.Assign() | ast.AnnAssign():
            return set()
    return names_in(statement)


def _touched(statement: ast.stmt, variables: set[str]) -> set[str]:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
            return {(alias.asname or alias.name).partition(".")[0] for alias in aliases}
        case ast.Assign(targets=targets):
            return set().union(*map(names_in, targets))
        case ast.AnnAssign(target=target):
            return names_in(target)
    mentioned = names_in(statement) - (vars(builtins).keys() - variables)
    inner = [node for node in ast.walk(statement) if isinstance(node, ast.stmt)]
    return mentioned.union(*(_touched(each, variables) for each in inner[1:]))
