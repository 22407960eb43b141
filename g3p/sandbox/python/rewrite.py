"""Rewriting a program's syntax tree so that it calls the guards."""

import ast
from typing import Any

from g3p.sandbox.python.guards import Guards


def guard_name(name: str) -> str:
    """Return the name of a guard's global. It holds a space, so no program can refer to it."""
    return f"guard {name}"


def add_guards(tree: ast.Module, guards: Guards) -> None:
    """Rewrite in place, children before parents, without recursion: programs can be deep."""
    rewriter = _Rewriter(guards)
    nodes = list(ast.walk(tree))
    for node in nodes:
        rewriter.mark_exempt_children(node)
    for node in reversed(nodes):
        for field, child in ast.iter_fields(node):
            if isinstance(child, ast.AST):
                setattr(node, field, rewriter.rewrite(child)[0])
            elif isinstance(child, list):
                child[:] = [new for item in child for new in rewriter.rewrite(item)]


def _located(node: Any, where: ast.AST) -> Any:
    return ast.copy_location(node, where)


def _name(name: str, where: ast.AST, *, store: bool = False) -> Any:
    return _located(ast.Name(name, ast.Store() if store else ast.Load()), where)


def _call(guard: str, where: ast.AST, *args: Any) -> Any:
    return _located(ast.Call(_name(guard_name(guard), where), list(args), []), where)


def _assign(name: str, value: ast.expr) -> ast.stmt:
    statement: ast.stmt = _located(ast.Assign([_name(name, value, store=True)], value), value)
    return statement


class _Rewriter:
    def __init__(self, guards: Guards) -> None:
        self.guards = guards
        self.exempt: set[ast.AST] = set()

    def mark_exempt_children(self, node: ast.AST) -> None:
        """Mark the children whose parent guards them in its own way."""
        match node:
            case ast.Assign(targets=[ast.Tuple()], value=ast.Tuple() as values):
                self.exempt.add(values)  # `a, b = b, a` keeps no tuple.
            case ast.AugAssign(target=target):
                self.exempt.add(target)
            case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int()) as magnitude):
                self.exempt.add(magnitude)  # The most negative integer has no positive twin.
            case ast.JoinedStr(values=pieces):
                self.exempt.update(piece for piece in pieces if isinstance(piece, ast.Constant))

    def rewrite(self, node: Any) -> list[Any]:
        if not isinstance(node, ast.AST) or node in self.exempt:
            return [node]
        if isinstance(node, ast.AugAssign):
            return self._augmented(node)
        if isinstance(node, ast.expr):
            return [self._expression(node)]
        match node:
            case ast.For() | ast.comprehension():
                node.iter = _call("loop", node.iter, node.iter)
            case ast.While():
                node.body.insert(0, _located(ast.Expr(_call("tick", node)), node))
            case ast.FunctionDef():
                node.decorator_list.append(_name(guard_name("function"), node))
        return [node]

    def _expression(self, node: ast.expr) -> Any:
        match node:
            case ast.BinOp(left, operator, right):
                return _call(type(operator).__name__, node, left, right)
            case ast.UnaryOp(operator, operand) if not isinstance(operator, ast.Not):
                return _call(type(operator).__name__, node, operand)
            case ast.Compare():
                return self._comparison(node)
            case ast.Attribute(owner, name):
                return _call("attribute", node, owner, _located(ast.Constant(name), node))
            case ast.Subscript(ctx=ast.Store()):
                node.value = _call("target", node, node.value)
            case ast.Lambda():
                return _call("function", node, node)
            case ast.GeneratorExp():
                return _call("stream", node, node)
            case ast.FormattedValue():
                node.value = _call("check_data", node, node.value)
                if node.format_spec is not None:
                    node.format_spec = _call("check_format_spec", node, node.format_spec)
            case ast.List(ctx=ast.Load()) | ast.Tuple(ctx=ast.Load()):
                return _call("check", node, node)
            case ast.Dict() | ast.ListComp() | ast.DictComp() | ast.JoinedStr():
                return _call("check", node, node)
            case ast.Constant(value) if self._beyond_limits(value):
                return _call("check", node, node)
        return node

    def _beyond_limits(self, literal: Any) -> bool:
        if type(literal) is str:
            return len(literal) > self.guards.limits.max_length
        return type(literal) is int and literal > self.guards.largest

    @staticmethod
    def _comparison(node: ast.Compare) -> Any:
        operands = [node.left, *node.comparators]
        match node.ops:
            case [ast.In()]:
                return _call("In", node, *operands)
            case [ast.NotIn()]:
                return _located(ast.UnaryOp(ast.Not(), _call("In", node, *operands)), node)
            case [ast.Is() | ast.IsNot()]:
                return node
        node.left, *node.comparators = [
            _call("check_iterable", node, operand) for operand in operands
        ]
        return node

    @staticmethod
    def _augmented(node: ast.AugAssign) -> list[ast.stmt]:
        operator = f"{type(node.op).__name__}="
        target = node.target
        if isinstance(target, ast.Name):
            return [_assign(target.id, _call(operator, node, _name(target.id, node), node.value))]
        assert isinstance(target, ast.Subscript)
        key = target.slice
        if isinstance(key, ast.Slice):
            bounds = (key.lower, key.upper, key.step)
            key = _call("slice", node, *(b or _located(ast.Constant(None), node) for b in bounds))
        # Python evaluates the container and the key once, and before the value.
        kept = (guard_name("container"), guard_name("key"))
        container, index = (_name(name, node) for name in kept)
        old = _located(ast.Subscript(container, index, ast.Load()), node)
        store = _call("SetItem", node, container, index, _call(operator, node, old, node.value))
        return [
            _assign(kept[0], target.value),
            _assign(kept[1], key),
            _located(ast.Expr(store), node),
        ]
