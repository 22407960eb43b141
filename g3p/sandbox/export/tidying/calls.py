"""Rules for protected functions, builtins and slices. Each returns plainer code, or None."""

import ast

from g3p.sandbox.export.tidying.inference import (
    GETTER_DEFAULTS,
    PROTECTED_DIVISIONS,
    TEXTS,
    Scope,
    infer,
    is_list,
    item_type,
)
from g3p.sandbox.export.tidying.nodes import (
    call,
    integer,
    literal,
    method_call,
    number,
    same,
    variable,
)

# As in `protected`, whose functions hold these as literals so that an export needs nothing more.
_MAX_REFUSED_DIVISOR = 0.00001
_CHARACTER_CODES = 128
_MAX_RANGE_LENGTH = 10000


def plain_division(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`divInt(a, b)` is `a // b` if `b` is positive, and `a` if it is not. So for `div`, `mod`."""
    match node:
        case ast.Call(ast.Name(name), [a, b], []) if name in PROTECTED_DIVISIONS:
            if infer(b, scope).minimum > _MAX_REFUSED_DIVISOR:
                return ast.BinOp(a, PROTECTED_DIVISIONS[name](), b)
            return None if number(b) is None else a
    return None


def plain_index(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`getIndexIntList(items, i)` is `items[i % 3]` if there are three items."""
    match node:
        case ast.Call(ast.Name(name), [items, index], []) if name in GETTER_DEFAULTS:
            length = _length(items, scope)
            if length == 0 and scope.is_safe(index):
                return ast.Constant(GETTER_DEFAULTS[name])
            if length:
                size = call("len", items) if isinstance(items, ast.Name) else literal(length)
                position = integer(index)
                if position is None or not -length <= position < length:
                    index = ast.BinOp(index, ast.Mod(), size)
                return ast.Subscript(items, index, ast.Load())
    return None


def _length(node: ast.expr, scope: Scope) -> int | None:
    match node:
        case ast.Constant(str(text)):
            return len(text)
        case ast.List(items):
            return len(items)
        case ast.Name(name):
            return scope.lengths.get(name)
    return None


def first_or_last(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`getCharFromString(s, 0)` is `s[:1]`; `getIndexIntList(a, -1)` is `a[-1] if a else 0`."""
    match node:
        case ast.Call(ast.Name(name), [items, index], []) if name in GETTER_DEFAULTS:
            if integer(index) not in (0, -1):
                return None
            if GETTER_DEFAULTS[name] == "" and scope.type(items) in TEXTS:
                end = ast.Slice(index) if integer(index) else ast.Slice(None, ast.Constant(1))
                return ast.Subscript(items, end, ast.Load())
            if isinstance(items, ast.Name) and is_list(scope.type(items)):
                item = ast.Subscript(variable(items.id), index, ast.Load())
                return ast.IfExp(items, item, ast.Constant(GETTER_DEFAULTS[name]))
    return None


def plain_character(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`saveOrd(c)` is `ord(c)` for one character, and `saveChr(n)` is `chr(n % 128)`."""
    match node:
        case ast.Call(ast.Name("saveOrd"), [text], []) if scope.type(text) == "char":
            return call("ord", text)
        case ast.Call(ast.Name("map"), [ast.Name("saveOrd"), texts], []):
            is_characters = item_type(scope.type(texts)) == "char"
            return call("map", variable("ord"), texts) if is_characters else None
        case ast.Call(ast.Name("saveChr"), [code], []):
            return call("chr", ast.BinOp(code, ast.Mod(), ast.Constant(_CHARACTER_CODES)))
    return None


def plain_split(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`saveSplit(s, ',')` is `s.split(',')`."""
    match node:
        case ast.Call(ast.Name("saveSplit"), [text, separator], []):
            if scope.type(separator) == "char" or _length(separator, scope):
                return method_call(text, "split", separator)
    return None


def plain_range(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`range(0, n, 1)` is `range(n)`, and a short `saveRange` is a `range`."""
    match node:
        case ast.Call(ast.Name("range"), [start, stop, step], []) if integer(step) == 1:
            return call("range", start, stop)
        case ast.Call(ast.Name("range"), [start, stop], []) if integer(start) == 0:
            return call("range", stop)
        case ast.Call(ast.Name("saveRange"), [start, stop], []):
            end = integer(stop)
            if end is not None and end <= infer(start, scope).minimum + _MAX_RANGE_LENGTH:
                return call("range", start, stop)
    return None


def needless_conversion(node: ast.Call, scope: Scope) -> ast.expr | None:
    """`int(n)`, `str(s)`, `''.join(s)` and `abs(len(s))` are their argument."""
    match node:
        case ast.Call(ast.Name("bool" | "float" | "int" as name), [x], []):
            return x if scope.type(x) == name else None
        case ast.Call(ast.Name("str") | ast.Attribute(ast.Constant(""), "join"), [x], []):
            return x if scope.type(x) in TEXTS else None
        case ast.Call(ast.Name("abs"), [x], []):
            known = infer(x, scope)
            return x if known.type == "int" and known.minimum >= 0 else None
    return None


def merged_extremes(node: ast.Call, scope: Scope) -> ast.expr | None:
    """For integers, `min(a, min(b, a))` is `min(a, b)`. So for `max`."""
    match node:
        case ast.Call(ast.Name("min" | "max" as name), [_, _, *_] as arguments, []):
            flat = [part for argument in arguments for part in _candidates(name, argument)]
            distinct = [a for at, a in enumerate(flat) if not any(same(a, b) for b in flat[:at])]
            if distinct != arguments and scope.type(node) == "int" and scope.is_pure(node):
                return call(name, *distinct) if len(distinct) > 1 else distinct[0]
    return None


def _candidates(extreme: str, node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.Call(ast.Name(name), [_, _, *_] as arguments, []) if name == extreme:
            return list(arguments)
    return [node]


def plain_slice(node: ast.Subscript, scope: Scope) -> ast.expr | None:
    """`x[0:n]` is `x[:n]`, and `s[:]` is `s` for a string."""
    match node:
        case ast.Subscript(x, ast.Slice(lower, upper, None), context) if integer(lower) == 0:
            return ast.Subscript(x, ast.Slice(None, upper), context)
        case ast.Subscript(x, ast.Slice(None, None, None), ast.Load()) if scope.type(x) in TEXTS:
            return x
    return None
