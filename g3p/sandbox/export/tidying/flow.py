"""Following a function's statements, to learn what is known of its variables at each."""

import ast
from collections.abc import Generator, Iterator
from dataclasses import replace

from g3p.sandbox.export.definitions import names_in
from g3p.sandbox.export.tidying.effects import changed_in_place, unshared_variables
from g3p.sandbox.export.tidying.inference import (
    NEVER,
    SCALARS,
    Inferred,
    Scope,
    infer,
    join,
    loop_variables,
)
from g3p.sandbox.export.tidying.nodes import Block, is_scalar_literal, same, stores, variable

_MAX_COPIED_TEXT = 30  # A longer string keeps its variable.


def entry_scope(function: ast.FunctionDef, given: Scope) -> Scope:
    """Return the scope at the function's start. `given` describes its inputs and constants.

    Inference starts from the narrowest types and no mutable list, and widens until nothing changes.
    """
    nodes = list(ast.walk(function))
    assigned = stores(function)
    types = dict.fromkeys(assigned, NEVER) | dict(given.types)
    scope = replace(given, types=types)
    bindings = [node for node in nodes if isinstance(node, ast.Assign | ast.AugAssign | ast.For)]
    updated = [node.target for node in nodes if isinstance(node, ast.AugAssign)]
    changed = list(changed_in_place(function, given.helpers))
    while True:
        before = dict(types)
        for statement in bindings:
            for name, value in _assigned_values(statement, scope).items():
                types[name] = join(types[name], value.type)
        lists = [target for target in updated if scope.type(target) not in {*SCALARS, NEVER}]
        mutable = scope.mutable | _mutable_variables(function, [*changed, *lists])
        if types == before and mutable == scope.mutable:
            break
        scope = replace(scope, mutable=mutable)
    lengths = {name: n for name, n in given.lengths.items() if name not in assigned | mutable}
    return replace(scope, lengths=lengths)


def _mutable_variables(function: ast.FunctionDef, changed: list[ast.AST]) -> set[str]:
    """Return the changed variables if no other can see their lists, and else every name."""
    if not changed:
        return set()
    names = {node.id if isinstance(node, ast.Name) else "" for node in changed}
    return names if names <= unshared_variables(function) else names_in(function)


def _assigned_values(statement: ast.stmt, scope: Scope) -> dict[str, Inferred]:
    match statement:
        case ast.Assign(targets, value):
            return {name: v for target in targets for name, v in _unpacked(target, value, scope)}
        case ast.AugAssign(ast.Name(name), operator, value):
            return {name: infer(ast.BinOp(variable(name), operator, value), scope)}
        case ast.For(target, source):
            return loop_variables(target, source, scope)[0]
    return {}


def _unpacked(target: ast.expr, value: ast.expr, scope: Scope) -> Iterator[tuple[str, Inferred]]:
    match target, value:
        case ast.Name(name), _:
            yield name, infer(value, scope)
        case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
            for pair in zip(targets, values, strict=True):
                yield from _unpacked(*pair, scope)
        case ast.Tuple() | ast.List(), _:
            yield from ((name, Inferred()) for name in stores(target))


def scopes(block: Block, scope: Scope) -> Generator[tuple[ast.stmt, Scope], None, Scope]:
    """Yield each statement, nested ones too, with the scope of its own expressions.

    The caller may rewrite those expressions before it asks for the next statement. The generator
    returns the scope after the block.
    """
    for statement in block:
        if isinstance(statement, ast.While):
            scope = scope.forgetting(stores(statement))
        yield statement, scope
        match statement:
            case ast.If(test, body, orelse):
                first = yield from scopes(body, scope.assuming(test))
                scope = _merged(first, (yield from scopes(orelse, scope)))
            case ast.While(test, body, orelse):
                yield from scopes(body, scope.assuming(test))
                yield from scopes(orelse, scope)
            case ast.For(body=body, orelse=orelse):
                values = _assigned_values(statement, scope)
                scope = scope.forgetting(stores(statement))
                yield from scopes(body, scope.binding(values))
                yield from scopes(orelse, scope)
            case _:
                scope = _with_copy(statement, scope.binding(_assigned_values(statement, scope)))
    return scope


def _with_copy(statement: ast.stmt, scope: Scope) -> Scope:
    match statement:
        case ast.Assign(_, ast.Constant(str(text))) if len(text) > _MAX_COPIED_TEXT:
            pass
        case ast.Assign([ast.Name(name)], value):
            if is_scalar_literal(value) or (isinstance(value, ast.Name) and value.id != name):
                return replace(scope, copies={**scope.copies, name: value})
    return scope


def _merged(first: Scope, second: Scope) -> Scope:
    """Return what is known after two branches."""
    minimums = {
        name: min(low, second.minimums[name])
        for name, low in first.minimums.items()
        if name in second.minimums
    }
    copies = {
        name: source
        for name, source in first.copies.items()
        if name in second.copies and same(source, second.copies[name])
    }
    return replace(first, bound=first.bound & second.bound, minimums=minimums, copies=copies)
