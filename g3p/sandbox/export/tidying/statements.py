"""Rules for statements. Each returns the statements that replace one, or None."""

import ast
from collections.abc import Callable, Iterator, Mapping
from itertools import count

from g3p.sandbox.export.definitions import names_in
from g3p.sandbox.export.tidying.inference import NUMBERS, SCALARS, TEXTS, Scope, is_list
from g3p.sandbox.export.tidying.logic import negated_comparison, negation, truth
from g3p.sandbox.export.tidying.nodes import (
    Block,
    always_evaluated,
    assignment,
    method_call,
    reads,
    replaced,
    rewrite_blocks,
    same,
    stores,
    variable,
    width,
)

Rule = Callable[[ast.stmt, Scope], Block | None]
_MAX_CONDITIONAL_WIDTH = 80
_MAX_BRANCH_NESTING = 6
_JUMPS = (ast.Break, ast.Continue, ast.Return)


def apply(function: ast.FunctionDef, scopes: Mapping[ast.stmt, Scope], *rules: Rule) -> None:
    """Rewrite each statement by the first rule that fits it, and drop what follows a jump."""

    def rewritten(block: Block) -> Block:
        result: Block = []
        for statement in block:
            attempts = (rule(statement, scopes[statement]) for rule in rules)
            for new in next((new for new in attempts if new is not None), [statement]):
                result.append(new)
                if isinstance(new, _JUMPS):
                    return result
        return result

    function.body = rewrite_blocks(function.body, rewritten)


def expanded_update(node: ast.stmt, scope: Scope) -> Block | None:
    """`x += e` is `x = x + e` for a scalar. Other rules then have one form to deal with."""
    match node:
        case ast.AugAssign(ast.Name(name), operator, value) if scope.types[name] in SCALARS:
            return [assignment(name, ast.BinOp(variable(name), operator, value))]
    return None


def needless_assignment(node: ast.stmt, scope: Scope) -> Block | None:
    """`x = x` goes, and so does giving `x` the value that it has."""
    match node:
        case ast.Assign([ast.Name(name)], value) if name in scope.bound:
            if same(value, scope.copies.get(name, variable(name))):
                return []
    return None


def separate_assignments(node: ast.stmt, scope: Scope) -> Block | None:
    """`a, b = x, y` is two statements, unless `y` reads `a`."""
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
            assigned: set[str] = set()
            for target, value in zip(targets, values, strict=True):
                if not isinstance(target, ast.Name) or assigned & reads(value):
                    return None
                assigned.add(target.id)
            return [ast.Assign([t], v, lineno=0) for t, v in zip(targets, values, strict=True)]
    return None


def decided_branch(node: ast.stmt, scope: Scope) -> Block | None:
    """Keep only what runs of an `if` or a loop whose condition or items are known."""
    match node:
        case ast.If(test, body, orelse) if truth(test) is not None:
            return body if truth(test) else orelse
        case ast.If(test, body, orelse) if len(body) == len(orelse) and scope.is_safe(test):
            return body if all(map(same, body, orelse)) else None
        case ast.While(test, _, orelse) if truth(test) is False:
            return orelse
        case ast.For(_, ast.List([]) | ast.Constant(""), _, orelse):
            return orelse
    return None


def plain_branches(node: ast.stmt, scope: Scope) -> Block | None:
    """Negate an `if` whose first branch is empty, and join `if a: if b:` into `if a and b:`."""
    match node:
        case ast.If(test, [], [_, *_] as orelse):
            return [ast.If(negation(test), orelse, [])]
        case ast.If(ast.UnaryOp(ast.Not(), test), body, [first, *_] as orelse):
            return None if isinstance(first, ast.If) else [ast.If(test, orelse, body)]
        case ast.If(outer, [ast.If(inner, body, [])], []):
            return [ast.If(ast.BoolOp(ast.And(), [outer, inner]), body, [])]
    return None


def returned_condition(node: ast.stmt, scope: Scope) -> Block | None:
    """`if c: return True`, `else: return False` is `return True if c else False`, to simplify."""
    match node:
        case ast.If(test, [ast.Return(ast.Constant(bool()) as a)], [ast.Return(ast.expr() as b)]):
            if isinstance(b, ast.Constant) and isinstance(b.value, bool):
                return [ast.Return(ast.IfExp(test, a, b))]
    return None


def return_early(block: Block, scopes: Mapping[ast.stmt, Scope]) -> Block:
    """Move a final `return x` into the branches that set `x`, and a default into its branch.

    So `x = a`, `if c: x = b`, `return x` ends up as `if c: return b`, `else: return a`.
    """
    match block:
        case [*before, ast.If() as last, ast.Return(ast.Name(name))] if _ends_with(name, last):
            last.body.append(ast.Return(variable(name)))
            last.orelse.append(ast.Return(variable(name)))
            block = [*before, last]
        case [*before, previous, ast.If() as last] if _is_safe(previous, scopes):
            needed = [b for b in (last.body, last.orelse) if stores(previous) & _mentioned(b)]
            movable = not stores(previous) & reads(last.test) and scopes[last].is_pure(last.test)
            if movable and len(needed) == 1:
                needed[0].insert(0, previous)
                block = [*before, last]
    if isinstance(end := block[-1], ast.If):
        end.body, end.orelse = return_early(end.body, scopes), return_early(end.orelse, scopes)
    return block


def _mentioned(block: Block) -> set[str]:
    return set().union(*map(names_in, block))


def _ends_with(name: str, node: ast.stmt) -> bool:
    """Return whether the statement ends, on some branch, by giving the variable a new value."""
    match node:
        case ast.Assign([ast.Name(target)], value):
            return target == name and name not in reads(value)
        case ast.If(_, body, orelse):
            return any(_ends_with(name, branch[-1]) for branch in (body, orelse) if branch)
    return False


def _is_safe(node: ast.stmt, scopes: Mapping[ast.stmt, Scope]) -> bool:
    """Return whether the statement does nothing but set variables, and cannot fail."""
    match node:
        case ast.Assign([ast.Name()], value):
            return scopes[node].is_safe(value)
        case ast.If(test, body, orelse):
            return scopes[node].is_safe(test) and all(_is_safe(s, scopes) for s in body + orelse)
    return False


def augmented(node: ast.stmt, scope: Scope) -> Block | None:
    """`x = x + e` is `x += e` for a scalar."""
    match node:
        case ast.Assign([ast.Name(name) as target], ast.BinOp() as value):
            if scope.types.get(name) in SCALARS and (update := _update(name, value, scope)):
                return [ast.AugAssign(target, *update)]
    return None


def _update(name: str, value: ast.expr, scope: Scope) -> tuple[ast.operator, ast.expr] | None:
    """Return `op` and `e` such that the value is `name op e`, or None."""
    match value:
        case ast.BinOp(ast.Name(left), operator, right) if left == name:
            return operator, right
        case ast.BinOp(left, ast.Add() | ast.Mult() as operator, ast.Name(right)) if right == name:
            return (operator, left) if scope.type(value) in NUMBERS else None
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            match _update(name, left, scope):
                case ast.Add(), first if scope.type(value) in ("int", *TEXTS):
                    return ast.Add(), ast.BinOp(first, operator, right)
    return None


def appended(node: ast.stmt, scope: Scope, growable: set[str]) -> Block | None:
    """`a = a + [e]` is `a.append(e)`, and `a = a + b` is `a += b`, if nothing else sees `a`."""
    match node:
        case ast.Assign([ast.Name(name) as target], ast.BinOp(ast.Name() as a, ast.Add(), b)):
            if a.id != name or name not in growable or not scope.is_pure(b):
                return None
            if is_list(scope.type(a)) and is_list(scope.type(b)):
                if isinstance(b, ast.List) and len(b.elts) == 1:
                    return [ast.Expr(method_call(a, "append", b.elts[0]))]
                return [ast.AugAssign(target, ast.Add(), b)]
    return None


def unfold_conditionals(function: ast.FunctionDef, scope: Scope) -> None:
    """Write long or chained conditional expressions as `if`, `elif` and `else`."""
    taken = {*names_in(function), *scope.types, *scope.helpers}
    names = (name for n in count() if (name := f"value{n or ''}") not in taken)
    function.body = rewrite_blocks(
        function.body, lambda block: [new for s in block for new in _unfolded(s, names, scope, 0)]
    )


def _unfolded(node: ast.stmt, names: Iterator[str], scope: Scope, depth: int) -> Block:
    if not isinstance(node, ast.Return | ast.Assign | ast.AugAssign) or node.value is None:
        return [node]
    chain = next(filter(_is_long_conditional, always_evaluated(node.value)), None)
    if not isinstance(chain, ast.IfExp) or depth > _MAX_BRANCH_NESTING or not scope.is_pure(node):
        return [node]
    if chain is not node.value:
        name = next(names)
        rest = _with_value(node, replaced(node.value, chain, variable(name)))
        parts = (assignment(name, chain), rest)
        return [new for part in parts for new in _unfolded(part, names, scope, depth)]
    return [_branches(node, chain, names, scope, depth + 1)]


def _branches(
    node: ast.stmt, chain: ast.IfExp, names: Iterator[str], scope: Scope, depth: int
) -> ast.stmt:
    goes_on_first = isinstance(chain.body, ast.IfExp) and not isinstance(chain.orelse, ast.IfExp)
    if goes_on_first and (opposite := negated_comparison(negation(chain.test), scope)):
        chain = ast.IfExp(opposite, chain.orelse, chain.body)
    if isinstance(chain.orelse, ast.IfExp):
        orelse = [_branches(node, chain.orelse, names, scope, depth)]
    else:
        orelse = _unfolded(_with_value(node, chain.orelse), names, scope, depth)
    return ast.If(chain.test, _unfolded(_with_value(node, chain.body), names, scope, depth), orelse)


def _with_value(node: ast.stmt, value: ast.expr) -> ast.stmt:
    return type(node)(**{**dict(ast.iter_fields(node)), "value": value})


def _is_long_conditional(node: ast.expr) -> bool:
    if not isinstance(node, ast.IfExp):
        return False
    is_chain = isinstance(node.body, ast.IfExp) or isinstance(node.orelse, ast.IfExp)
    return is_chain or width(node) > _MAX_CONDITIONAL_WIDTH
