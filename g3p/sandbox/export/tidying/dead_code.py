"""Removing code without effect, by a backward analysis of which variables are live.

A variable is live at a place if its value there may still be read. Code that may fail is never
dead, nor is a `while` loop, which may not end.
"""

import ast
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from g3p.sandbox.export.tidying.effects import growable_variables
from g3p.sandbox.export.tidying.inference import Scope, is_list, loop_variables
from g3p.sandbox.export.tidying.loops import loop_header
from g3p.sandbox.export.tidying.nodes import (
    Block,
    always_evaluated,
    reads,
    replaced,
    rewrite_blocks,
    stores,
    width,
)

_MAX_INLINED_WIDTH = 80
_MAX_INLINED_OUTPUT_WIDTH = 25  # For one of several outputs, which read better with names.


class _Exits(NamedTuple):
    """The variables that are live where `break` and `continue` lead."""

    after_loop: set[str]
    loop_start: set[str]


def remove_dead_code(function: ast.FunctionDef, scopes: Mapping[ast.stmt, Scope]) -> None:
    """Remove dead statements and loop variables, and inline what only the next statement reads."""
    sweep = _Sweep(function, scopes)
    body, _ = sweep.block(function.body, set(), _Exits(set(), set()))
    entry = scopes[function.body[0]]
    function.body = rewrite_blocks(body, lambda block: _inlined(block, sweep.live_later, entry))


class _Sweep:
    """Rebuilds blocks without their dead code. It changes no node, as it goes round each loop.

    Its methods take the variables that are live afterwards, and return the new statements with
    those that are live before.
    """

    def __init__(self, function: ast.FunctionDef, scopes: Mapping[ast.stmt, Scope]) -> None:
        self.function, self.scopes = function, scopes
        # For each new statement, what is live apart from the reads of its own expression.
        self.live_later: dict[ast.stmt, set[str]] = {}
        # Kept between visits, or nested loops would take exponential time.
        self.loop_starts: dict[ast.stmt, set[str]] = defaultdict(set)

    @cached_property
    def growable(self) -> set[str]:
        return growable_variables(self.function)

    def block(self, block: Block, live: set[str], exits: _Exits) -> tuple[Block, set[str]]:
        kept: Block = []
        for statement in reversed(block):
            new, live = self.statement(statement, live, exits)
            kept += reversed(new)
        return kept[::-1], live

    def statement(self, node: ast.stmt, live: set[str], exits: _Exits) -> tuple[Block, set[str]]:
        scope = self.scopes[node]
        match node:
            case ast.Break():
                return [node], exits.after_loop
            case ast.Continue():
                return [node], exits.loop_start
            case ast.Return():
                return self.keep(node, node, set())
            case ast.If(test):
                body, first = self.block(node.body, live, exits)
                orelse, second = self.block(node.orelse, live, exits)
                if not body and not orelse and scope.is_safe(test):
                    return [], live
                return self.keep(ast.If(test, body, orelse), test, first | second)
            case ast.For() | ast.While():
                return self.loop(node, live, exits)
            case ast.Assign():
                needed = _without_dead_targets(node, live, scope)
                if needed is None:
                    return [], live
                assigned = {name for target in needed.targets for name in _bound_by(target)}
                return self.keep(needed, needed, live - assigned)
            case ast.AugAssign(ast.Name(name)):
                return [node], live | reads(node) | {name}
            case ast.Expr(value) if scope.is_safe(value) or self.is_dead_append(value, live, scope):
                return [], live
            case ast.Pass():
                return [], live
        return [node], live | reads(node)

    def keep(self, statement: ast.stmt, own: ast.AST, live: set[str]) -> tuple[Block, set[str]]:
        self.live_later[statement] = live
        return [statement], live | reads(own)

    def loop(
        self, node: ast.For | ast.While, live: set[str], exits: _Exits
    ) -> tuple[Block, set[str]]:
        orelse, at_end = self.block(node.orelse, live, exits)
        start = self.loop_starts[node] | at_end
        if isinstance(node, ast.While):
            start |= reads(node.test)
        assigned = stores(node.target) if isinstance(node, ast.For) else set()
        while True:
            body, used = self.block(node.body, start, _Exits(live, start))
            if used - assigned <= start:
                break
            start = start | (used - assigned)
        self.loop_starts[node] = start
        if isinstance(node, ast.While):
            return [ast.While(node.test, body, orelse)], start
        scope = self.scopes[node]
        if not body and not used & assigned and loop_variables(node.target, node.iter, scope)[1]:
            return orelse, at_end
        target, source = loop_header(node.target, node.iter, used, scope)
        return self.keep(ast.For(target, source, body, orelse, lineno=0), source, start)

    def is_dead_append(self, call: ast.expr, live: set[str], scope: Scope) -> bool:
        match call:
            case ast.Call(ast.Attribute(ast.Name(name) as items, "append"), [item], []):
                if name in live or not is_list(scope.type(items)):
                    return False
                return name in self.growable and scope.is_safe(items) and scope.is_safe(item)
        return False


def _bound_by(target: ast.expr) -> set[str]:
    return set() if isinstance(target, ast.Subscript) else stores(target)


def _without_dead_targets(node: ast.Assign, live: set[str], scope: Scope) -> ast.Assign | None:
    """Return the part of the assignment that is needed, if any."""

    def is_dead(target: ast.expr, value: ast.expr) -> bool:
        return isinstance(target, ast.Name) and target.id not in live and scope.is_safe(value)

    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
            pairs = [pair for pair in zip(targets, values, strict=True) if not is_dead(*pair)]
            if len(pairs) < 2:
                return ast.Assign([pairs[0][0]], pairs[0][1], lineno=0) if pairs else None
            target = ast.Tuple([target for target, _ in pairs], ast.Store())
            value = ast.Tuple([value for _, value in pairs], ast.Load())
            return ast.Assign([target], value, lineno=0)
    needed = [target for target in node.targets if not is_dead(target, node.value)]
    return ast.Assign(needed, node.value, lineno=0) if needed else None


def _inlined(block: Block, live_later: Mapping[ast.stmt, set[str]], scope: Scope) -> Block:
    result: Block = []
    for statement in block:
        while result and statement in live_later:
            if not _inline(result[-1], statement, live_later[statement], scope):
                break
            result.pop()
        result.append(statement)
    return result


def _inline(previous: ast.stmt, statement: ast.stmt, live: set[str], scope: Scope) -> bool:
    """Move the value of `name = value` to its one use in the next statement, if it can go there."""
    match previous:
        case ast.Assign(_, ast.Tuple()):  # In a `return`, it would read as several outputs.
            return False
        case ast.Assign([ast.Name(name)], value) if name not in live:
            pass
        case _:
            return False
    field = {ast.If: "test", ast.For: "iter"}.get(type(statement), "value")
    own: ast.expr = getattr(statement, field)
    if any(isinstance(target, ast.Subscript) for target in getattr(statement, "targets", ())):
        return False
    uses = [node for node in ast.walk(own) if isinstance(node, ast.Name) and node.id == name]
    if len(uses) != 1 or uses[0] not in always_evaluated(own):
        return False
    if isinstance(own, ast.Tuple) and width(value) > _MAX_INLINED_OUTPUT_WIDTH:
        return False
    if own is not uses[0] or field != "value":
        is_pure = scope.is_pure(own) and scope.is_pure(value)
        if not is_pure or width(own) + width(value) > _MAX_INLINED_WIDTH:
            return False
    setattr(statement, field, replaced(own, uses[0], value))
    return True
