"""Simplifying expressions from the leaves up: propagating copies, folding constants, and rules."""

import ast
import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

from g3p.errors import ProgramError
from g3p.sandbox.export.tidying import arithmetic, calls, logic, loops
from g3p.sandbox.export.tidying.inference import Inferred, Scope, loop_variables
from g3p.sandbox.export.tidying.nodes import (
    is_scalar_literal,
    literal,
    parameters,
    stores,
    width,
    with_children,
)
from g3p.sandbox.python.engine import PythonEngine
from g3p.sandbox.python.limits import Limits

_COMPREHENSION_RULES = (loops.unused_variables, loops.needless_filter)
# For each class of node, the rules in the order in which they are tried.
RULES: dict[type[ast.expr], tuple[Callable[[Any, Scope], ast.expr | None], ...]] = {
    ast.BinOp: (
        arithmetic.neutral_operand,
        arithmetic.negated_operand,
        arithmetic.zero_remainder,
        arithmetic.regrouped,
        arithmetic.adjacent_strings,
        arithmetic.collected_terms,
    ),
    ast.UnaryOp: (
        logic.negated_comparison,
        logic.double_negation,
        arithmetic.needless_sign,
        arithmetic.collected_terms,
    ),
    ast.Compare: (
        logic.literal_on_the_left,
        logic.compared_difference,
        logic.comparison_with_bool,
        logic.decided_comparison,
    ),
    ast.BoolOp: (logic.flattened, logic.needless_operand),
    ast.IfExp: (logic.decided_conditional, logic.plain_condition, logic.conditional_bool),
    ast.Call: (
        calls.plain_division,
        calls.plain_index,
        calls.first_or_last,
        calls.plain_character,
        calls.plain_split,
        calls.plain_range,
        calls.needless_conversion,
        calls.merged_extremes,
        loops.lambda_as_generator,
        loops.listed_generator,
        loops.direct_argument,
    ),
    ast.Subscript: (calls.plain_slice,),
    ast.ListComp: (*_COMPREHENSION_RULES, loops.copied_list),
    ast.GeneratorExp: _COMPREHENSION_RULES,
}
_OPERATIONS = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.Call, ast.Subscript)


class ConstantFolder(ast.NodeTransformer):
    """Replaces an operation on literals by its value, if that is no longer.

    The Python engine computes the value, so that `9 ** 9 ** 9` takes no time.
    """

    @cached_property
    def engine(self) -> PythonEngine:
        return PythonEngine(Limits(max_loops=1000, max_length=1000, integer_bits=64), {}, {})

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.JoinedStr):
            return node
        super().generic_visit(node)
        return (isinstance(node, ast.expr) and self.folded(node)) or node

    def folded(self, node: ast.expr) -> ast.expr | None:
        if not isinstance(node, _OPERATIONS) or is_scalar_literal(node):
            return None
        if not all(map(self._is_constant, ast.iter_child_nodes(node))):
            return None
        text = ast.unparse(node)
        try:
            [value] = self.engine.prepare(f"res0 = {text}", 0, 1)(())
        except ProgramError:
            return None
        if type(value) in (int, bool, str) or (type(value) is float and math.isfinite(value)):
            result = literal(value)
            return result if type(value) is bool or width(result) <= len(text) else None
        return None

    def _is_constant(self, node: ast.AST) -> bool:
        match node:
            case ast.Name(name):
                return name in self.engine.library.functions
            case ast.Store() | ast.Del():
                return False
            case ast.List() | ast.Slice() | ast.Attribute() | ast.keyword():
                return all(map(self._is_constant, ast.iter_child_nodes(node)))
        return is_scalar_literal(node) or not isinstance(node, ast.expr)


def simplified(node: ast.expr, scope: Scope, folder: ConstantFolder) -> ast.expr:
    """Return a plainer expression with the same meaning. The given one is not changed."""
    match node:
        case ast.Name(name, ast.Load()) if name in scope.copies:
            return copy(scope.copies[name])
        case ast.Name() | ast.Constant() | ast.JoinedStr():
            return node
        case ast.Lambda(arguments, body):
            inner = scope.shadowing(dict.fromkeys(parameters(node), Inferred()))
            return ast.Lambda(arguments, simplified(body, inner, folder))
        case ast.ListComp() | ast.GeneratorExp():
            node = _simplified_comprehension(node, scope, folder)
        case ast.IfExp(test, body, orelse):
            test = simplified(test, scope, folder)
            body = simplified(body, scope.assuming(test), folder)
            node = ast.IfExp(test, body, simplified(orelse, scope, folder))
        case _:
            node = with_children(node, lambda child: simplified(child, scope, folder))
    while plainer := folder.folded(node) or _by_first_rule(node, scope):
        node = plainer
    return node


def _by_first_rule(node: ast.expr, scope: Scope) -> ast.expr | None:
    return next(filter(None, (rule(node, scope) for rule in RULES.get(type(node), ()))), None)


def _simplified_comprehension(
    node: loops.Comprehension, scope: Scope, folder: ConstantFolder
) -> ast.expr:
    own = set().union(*(stores(loop.target) for loop in node.generators))
    generators: list[ast.comprehension] = []
    for loop in node.generators:
        source = simplified(loop.iter, scope, folder)
        variables, _ = loop_variables(loop.target, source, scope)
        if len(node.generators) > 1:  # Any of the loops may rebind a name, or read it too early.
            scope = scope.shadowing(dict.fromkeys(own, Inferred()))
            scope = replace(scope, bound=scope.bound - own)
        else:
            scope = scope.shadowing(variables)
        tests = [simplified(test, scope, folder) for test in loop.ifs]
        generators.append(ast.comprehension(loop.target, source, tests, 0))
    return type(node)(simplified(node.elt, scope, folder), generators)
