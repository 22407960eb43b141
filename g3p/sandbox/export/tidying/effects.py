"""Which programs the analyses can follow, and which lists a program may change in place."""

import ast
from collections.abc import Collection, Iterator

from g3p.sandbox.export.definitions import names_in
from g3p.sandbox.export.tidying.nodes import parameters
from g3p.sandbox.python.library import PROTECTED

# The builtins that go through their first argument at once, and keep no reference to it.
CONSUMERS = frozenset({"all", "any", "list", "max", "min", "sorted", "sum", "tuple"})
LIST_MUTATORS = frozenset({"setListIndexTo", "deleteListItem"})
_ITERATORS = frozenset({"enumerate", "filter", "map", "reversed", "zip"})
_READERS = {"bool", "len", "str", *LIST_MUTATORS, *(name for name in PROTECTED if "get" in name)}
_MUTATING_METHODS = frozenset(
    {"append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort"}
    | {"popitem", "setdefault", "update"}
)


def has_effect(node: ast.AST, helpers: Collection[str]) -> bool:
    """Return whether evaluating the expression may change anything. A user's helper may."""
    return any(_is_mutator(part, helpers) for part in ast.walk(node))


def _is_mutator(node: ast.AST, helpers: Collection[str]) -> bool:
    if isinstance(node, ast.Name):
        return node.id in LIST_MUTATORS or node.id in helpers
    return isinstance(node, ast.Attribute) and node.attr in _MUTATING_METHODS


def consumed_argument(node: ast.AST) -> ast.expr | None:
    """Return `items` for a call such as `sum(items)` or `text.join(items)`, else None."""
    match node:
        case ast.Call(ast.Name(name), [items]) if name in CONSUMERS:
            return items
        case ast.Call(ast.Attribute(attr="join"), [items]):
            return items
    return None


def is_first_order(function: ast.FunctionDef, functions: Collection[str]) -> bool:
    """Return whether variables hold only data, and only statements bind them.

    No function or iterator then outlives its expression, so code runs where it is written.
    `functions` holds the names of all that a program may call.
    """
    parents = _parents(function)
    return all(_is_first_order(node, parents, functions) for node in parents)


def _parents(function: ast.FunctionDef) -> dict[ast.AST, ast.AST]:
    return {child: node for node in ast.walk(function) for child in ast.iter_child_nodes(node)}


def _is_first_order(
    node: ast.AST, parents: dict[ast.AST, ast.AST], functions: Collection[str]
) -> bool:
    parent = parents[node]
    match node:
        case ast.FunctionDef() | ast.NamedExpr() | ast.DictComp() | ast.Name(ctx=ast.Del()):
            return False
        case ast.Subscript(ctx=ast.Store() | ast.Del()):
            alone = isinstance(parent, ast.Assign | ast.Delete) and parent.targets == [node]
            return alone or isinstance(parent, ast.AugAssign)
        case ast.GeneratorExp():
            return _is_consumed(node, parents, closure=True)
        case ast.Call(ast.Name(name), arguments) if name in _ITERATORS:
            closure = any(isinstance(argument, ast.Lambda) for argument in arguments)
            return _is_consumed(node, parents, closure=closure)
        case ast.Call(ast.Name(name)):
            return name in functions
        case ast.Attribute(ast.Name("math")):
            return True
        case ast.Name(name) if name not in functions:
            return True
        case ast.Name() | ast.Attribute() | ast.Lambda():
            match parent:
                case ast.Call(ast.Name("map" | "filter"), [first, *_]) if first is node:
                    return True
                case ast.Call(callee):
                    return callee is node
            return isinstance(parent, ast.keyword) and parent.arg == "key"
    return True


def _is_consumed(node: ast.AST, parents: dict[ast.AST, ast.AST], *, closure: bool) -> bool:
    """Return whether an iterator is used up on the spot. A `closure` reads variables as it goes."""
    match parent := parents[node]:
        case ast.For():
            return not closure
        case ast.comprehension(iter=source) if source is node:
            owner = parents[parent]
            return isinstance(owner, ast.ListComp) or _is_consumed(owner, parents, closure=True)
        case ast.Call(ast.Name(name)) if name in _ITERATORS:
            return _is_consumed(parent, parents, closure=closure)
    return consumed_argument(parent) is node


def changed_in_place(function: ast.FunctionDef, helpers: Collection[str]) -> Iterator[ast.AST]:
    """Yield the expressions whose values may be changed, other than by `name += value`.

    Where that cannot be told, as for a helper, yield a node that is no variable.
    """
    for node, parent in _parents(function).items():
        match node, parent:
            case ast.Subscript(ctx=ast.Store()), ast.AugAssign():
                yield node
            case ast.Subscript(owner, ctx=ast.Store() | ast.Del()), _:
                yield owner
            case ast.Attribute(owner, method), _ if method in _MUTATING_METHODS:
                yield owner
            case ast.Name(name), ast.Call(callee, [items, *_]) if (
                name in LIST_MUTATORS and callee is node
            ):
                yield items
            case _ if _is_mutator(node, helpers):
                yield parent


def unshared_variables(function: ast.FunctionDef) -> set[str]:
    """Return the variables whose list, if they hold one, cannot be reached in any other way."""
    names = names_in(function) | parameters(function)
    parents = _parents(function)
    for node, parent in parents.items():
        if isinstance(node, ast.Lambda):
            names -= parameters(node)
        elif isinstance(node, ast.Name) and _may_share(node, parent):
            is_output = isinstance(parent, ast.Tuple) and isinstance(parents[parent], ast.Return)
            names -= set() if is_output else {node.id}
    return names


def growable_variables(function: ast.FunctionDef) -> set[str]:
    """Return the unshared variables that no `for` statement goes through."""
    sources = [node.iter for node in ast.walk(function) if isinstance(node, ast.For)]
    return unshared_variables(function).difference(*map(names_in, sources))


def _may_share(name: ast.Name, parent: ast.AST) -> bool:
    if isinstance(name.ctx, ast.Store):
        match parent:
            case ast.Assign([_], value):
                return not _is_new(value)
        return not isinstance(parent, ast.AugAssign)
    match parent:
        case ast.Attribute() | ast.Subscript() | ast.BinOp() | ast.Compare() | ast.UnaryOp():
            return False
        case ast.Return() | ast.For() | ast.comprehension() | ast.If() | ast.While():
            return False
        case ast.IfExp(test):
            return test is not name
        case ast.Call(ast.Name(function), [first, *_]) if function in _READERS:
            return first is not name
        case ast.Call(ast.Name(function)) if function in _ITERATORS:
            return False
    return consumed_argument(parent) is not name


def _is_new(value: ast.expr) -> bool:
    match value:
        case ast.Subscript(slice=ast.Slice()) | ast.Call(ast.Name("list" | "sorted")):
            return True
    return isinstance(value, ast.Constant | ast.List | ast.ListComp | ast.BinOp)
