"""Rules for comprehensions, and for the variables of any loop."""

import ast
from copy import copy

from g3p.sandbox.export.tidying.effects import consumed_argument
from g3p.sandbox.export.tidying.inference import Scope, is_sequence
from g3p.sandbox.export.tidying.logic import condition, truth
from g3p.sandbox.export.tidying.nodes import call, parameters, reads, stores, variable

UNUSED = "_"
Comprehension = ast.ListComp | ast.GeneratorExp


def loop_header(
    target: ast.expr, source: ast.expr, used: set[str], scope: Scope
) -> tuple[ast.expr, ast.expr]:
    """Return the target and source of a loop like this one, which binds only the `used` names."""
    match target, source:
        case ast.Tuple([ast.Name(index), item]), ast.Call(ast.Name("enumerate"), [items], []):
            if index not in used:
                return loop_header(item, items, used, scope)
            if isinstance(item, ast.Name) and item.id not in used and _is_fixed(items, scope):
                return ast.Name(index, ast.Store()), call("range", call("len", items))
    return _with_unused(target, used), source


def _is_fixed(items: ast.expr, scope: Scope) -> bool:
    """Return whether it is a sequence whose length a loop's body cannot change."""
    return is_sequence(scope.type(items)) and not reads(items) & scope.mutable


def _with_unused(target: ast.expr, used: set[str]) -> ast.expr:
    match target:
        case ast.Name(name) if name not in used and name != UNUSED:
            return ast.Name(UNUSED, ast.Store())
        case ast.Tuple(parts) if stores(target) - used - {UNUSED}:
            return ast.Tuple([_with_unused(part, used) for part in parts], ast.Store())
    return target


def unused_variables(node: Comprehension, scope: Scope) -> ast.expr | None:
    """`[x for i, x in enumerate(a)]` needs no index, and `[i for ...]` no item."""
    [loop, *others] = node.generators
    used = set().union(*map(reads, [node.elt, *loop.ifs]))
    target, source = loop_header(loop.target, loop.iter, used, scope)
    if others or target is loop.target:
        return None
    return type(node)(node.elt, [ast.comprehension(target, source, loop.ifs, 0)])


def needless_filter(node: Comprehension, scope: Scope) -> ast.expr | None:
    """`if True` goes, and `if bool(x)` is `if x`."""
    [loop, *others] = node.generators
    tests = [condition(test) for test in loop.ifs if not truth(test)]
    if tests == loop.ifs:
        return None
    return type(node)(node.elt, [ast.comprehension(loop.target, loop.iter, tests, 0), *others])


def copied_list(node: ast.ListComp, scope: Scope) -> ast.expr | None:
    """`[x for x in a]` is `list(a)`."""
    source = _passed_through(node)
    return source and call("list", source)


def _passed_through(node: ast.expr) -> ast.expr | None:
    """Return `a` for `list(a)` or `x for x in a`, else None."""
    match node:
        case ast.Call(ast.Name("list"), [source], []):
            return source
        case ast.ListComp(ast.Name(item), [loop]) | ast.GeneratorExp(ast.Name(item), [loop]):
            if isinstance(loop.target, ast.Name) and loop.target.id == item and not loop.ifs:
                return loop.iter
    return None


def lambda_as_generator(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`map(lambda x: e, a)` is `(e for x in a)`. So for `filter`."""
    match node:
        case ast.Call(ast.Name("map" | "filter" as name), [ast.Lambda() as function, source], []):
            own = [argument.arg for argument in function.args.args]
            if len(own) == 1 and parameters(function) == set(own):
                body = function.body
                item, tests = (body, []) if name == "map" else (variable(own[0]), [body])
                loop = ast.comprehension(ast.Name(own[0], ast.Store()), source, tests, 0)
                return ast.GeneratorExp(item, [loop])
    return None


def listed_generator(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`list(e for x in a)` is `[e for x in a]`."""
    match node:
        case ast.Call(ast.Name("list"), [ast.GeneratorExp(item, loops)], []):
            return ast.ListComp(item, loops)
    return None


def direct_argument(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`sum(x for x in a)` is `sum(a)`, and `sum([e for ...])` needs no list. So for `join` etc."""
    items = consumed_argument(node)
    if items is None or not (source := _passed_through(items) or _as_generator(items)):
        return None
    stops_early = isinstance(node.func, ast.Name) and node.func.id in ("all", "any")
    is_lazy = isinstance(items, ast.GeneratorExp)
    if not scope.is_pure(node) or (stops_early and not is_lazy and not scope.is_safe(items)):
        return None
    result = copy(node)
    result.args = [source]
    return result


def _as_generator(node: ast.expr) -> ast.expr | None:
    return ast.GeneratorExp(node.elt, node.generators) if isinstance(node, ast.ListComp) else None
