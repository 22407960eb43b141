"""Writing a function's source, with no needless parentheses and with long lines wrapped.

An expression becomes a list of pieces: texts, and groups that go on one line if they fit.
"""

import ast
import textwrap
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import takewhile

WIDTH = 100
_INDENT = "    "
_MAX_WRAPPED_INDENT = 60  # Further right, wrapping would only add lines.
_MAX_CONDITIONS_ON_A_LINE = 2

# Python's precedences, from the loosest.
_LAMBDA, _CONDITIONAL, _OR, _AND, _NOT, _COMPARISON = range(6)
_BIT_OR, _BIT_XOR, _BIT_AND, _SHIFT, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(6, 15)
_OPERATORS: dict[type[ast.AST], tuple[str, int]] = {
    ast.Or: ("or", _OR),
    ast.And: ("and", _AND),
    ast.Not: ("not ", _NOT),
    ast.BitOr: ("|", _BIT_OR),
    ast.BitXor: ("^", _BIT_XOR),
    ast.BitAnd: ("&", _BIT_AND),
    ast.LShift: ("<<", _SHIFT),
    ast.RShift: (">>", _SHIFT),
    ast.Add: ("+", _SUM),
    ast.Sub: ("-", _SUM),
    ast.Mult: ("*", _PRODUCT),
    ast.MatMult: ("@", _PRODUCT),
    ast.Div: ("/", _PRODUCT),
    ast.FloorDiv: ("//", _PRODUCT),
    ast.Mod: ("%", _PRODUCT),
    ast.UAdd: ("+", _SIGN),
    ast.USub: ("-", _SIGN),
    ast.Invert: ("~", _SIGN),
    ast.Pow: ("**", _POWER),
}
_COMPARISONS: dict[type[ast.AST], str] = {
    **{ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="},
    **{ast.In: "in", ast.NotIn: "not in", ast.Is: "is", ast.IsNot: "is not"},
}


class _Group:
    """Items between two brackets, or between none until they are wrapped.

    Attributes:
        text: The group on one line.
        must_wrap: Whether it holds a chain of conditions that is too long for one line.
    """

    def __init__(self, brackets: str, items: list["_Pieces"], *, is_chain: bool = False) -> None:
        self.brackets, self.items = brackets, items
        self.text: str = brackets[:1] + " ".join(map(_flat, items)) + brackets[1:]
        inner = (piece for item in items for piece in item if isinstance(piece, _Group))
        self.must_wrap: bool = is_chain or any(group.must_wrap for group in inner)


_Pieces = list[str | _Group]


def source(function: ast.FunctionDef) -> str:
    """Return the function's source. An empty block is written as `pass`."""
    return "\n".join(_statement(function, ""))


def _block(block: Sequence[ast.stmt], indent: str) -> Iterator[str]:
    for statement in block or [ast.Pass()]:
        yield from _statement(statement, indent + _INDENT)


def _statement(node: ast.stmt, indent: str, prefix: str = "") -> Iterator[str]:
    if isinstance(node, ast.FunctionDef):
        header = copy(node)
        header.body = [ast.Pass()]
        yield from (indent + line for line in ast.unparse(header).split("\n")[:-1])
    else:
        yield _wrapped([prefix, *_first_line(node)], indent)
    if isinstance(node, ast.FunctionDef | ast.If | ast.For | ast.While):
        yield from _block(node.body, indent)
    match node:
        case ast.If(orelse=[ast.If() as following]):
            yield from _statement(following, indent, "el")
        case ast.If(orelse=orelse) | ast.For(orelse=orelse) | ast.While(orelse=orelse) if orelse:
            yield f"{indent}else:"
            yield from _block(orelse, indent)


def _first_line(node: ast.stmt) -> _Pieces:
    match node:
        case ast.Assign(targets, value):
            left: _Pieces = []
            for target in targets:
                is_item = isinstance(target, ast.Subscript)
                left += [*_pieces(target), " = "] if is_item else [f"{_flat(_bare(target))} = "]
            return [*left, *_bare(value)]
        case ast.AugAssign(target, operator, value):
            return [*_pieces(target), f" {_OPERATORS[type(operator)][0]}= ", *_pieces(value)]
        case ast.Return(ast.expr() as value):
            return ["return ", *_bare(value)]
        case ast.Expr(value):
            return _pieces(value)
        case ast.If(test) | ast.While(test):
            return ["if " if isinstance(node, ast.If) else "while ", *_pieces(test), ":"]
        case ast.For(target, items):
            return [f"for {_flat(_bare(target))} in ", *_pieces(items), ":"]
    return [ast.unparse(node)]


def _bare(node: ast.expr) -> _Pieces:
    """Return the pieces of an expression where a tuple needs no parentheses."""
    if isinstance(node, ast.Tuple) and len(node.elts) > 1:
        return [_Group("", _with_commas([_pieces(item) for item in node.elts]))]
    return _pieces(node)


def _pieces(node: ast.expr, loosest: int = _LAMBDA) -> _Pieces:
    """Return the expression's pieces, in parentheses if it binds more loosely than `loosest`."""
    precedence, items = _operation(node)
    brackets = "()" if precedence < loosest else ""
    if len(items) == 1 and not brackets:
        return items[0]
    is_chain = precedence == _CONDITIONAL and len(items) > _MAX_CONDITIONS_ON_A_LINE + 1
    return [_Group(brackets, items, is_chain=is_chain)]


def _operation(node: ast.expr) -> tuple[int, list[_Pieces]]:
    """Return the expression's precedence, and the parts between which a line may end."""
    match node:
        case ast.IfExp(test, body, orelse):
            first = [*_pieces(body, _OR), " if ", *_pieces(test, _OR)]
            rest = _operation(orelse)[1] if isinstance(orelse, ast.IfExp) else [_pieces(orelse)]
            return _CONDITIONAL, [first, ["else ", *rest[0]], *rest[1:]]
        case ast.BoolOp(operator, [head, *tail]):
            word, level = _OPERATORS[type(operator)]  # An `and` within an `or` keeps parentheses.
            return level, [_pieces(head, _NOT), *([f"{word} ", *_pieces(v, _NOT)] for v in tail)]
        case ast.Compare(left, operators, operands):
            words = (f"{_COMPARISONS[type(operator)]} " for operator in operators)
            rest = [[w, *_pieces(x, _BIT_OR)] for w, x in zip(words, operands, strict=True)]
            return _COMPARISON, [_pieces(left, _BIT_OR), *rest]
        case ast.BinOp(left, ast.Pow(), right):
            return _POWER, [_pieces(left, _ATOM), ["** ", *_pieces(right, _SIGN)]]
        case ast.BinOp(left, sign, right):
            word, level = _OPERATORS[type(sign)]
            goes_on = isinstance(left, ast.BinOp) and _OPERATORS[type(left.op)][1] == level
            start = _operation(left)[1] if goes_on else [_pieces(left, level)]
            return level, [*start, [f"{word} ", *_pieces(right, level + 1)]]
        case ast.UnaryOp(unary, operand):
            word, level = _OPERATORS[type(unary)]
            return level, [[word, *_pieces(operand, level)]]
        case ast.Lambda(arguments, body):
            return _LAMBDA, [[f"lambda {ast.unparse(arguments)}".strip(), ": ", *_pieces(body)]]
    return _ATOM, [_atom(node)]


def _atom(node: ast.expr) -> _Pieces:
    match node:
        case ast.Name(name):
            return [name]
        case ast.Call(function, [ast.GeneratorExp() as only], []):
            return [*_pieces(function, _ATOM), *_atom(only)]
        case ast.Call(function, arguments, keywords):
            named: list[_Pieces] = [[f"{k.arg}=", *_pieces(k.value)] for k in keywords]
            items = _with_commas([*map(_pieces, arguments), *named])
            return [*_pieces(function, _ATOM), _Group("()", items)]
        case ast.Attribute(ast.Constant(int(value)), name):
            return [f"({value}).{name}"]
        case ast.Attribute(owner, name):
            return [*_pieces(owner, _ATOM), f".{name}"]
        case ast.Subscript(owner, ast.Slice(lower, upper, step)):
            bounds = [_pieces(bound, _OR) if bound else [] for bound in (lower, upper, step)]
            inside = [*bounds[0], ":", *bounds[1], *([":", *bounds[2]] if step else [])]
            return [*_pieces(owner, _ATOM), _Group("[]", [inside])]
        case ast.Subscript(owner, index) if not isinstance(index, ast.Tuple):
            return [*_pieces(owner, _ATOM), _Group("[]", [_pieces(index)])]
        case ast.List(elements) | ast.Tuple([_, _, *_] as elements):
            brackets = "[]" if isinstance(node, ast.List) else "()"
            return [_Group(brackets, _with_commas([_pieces(element) for element in elements]))]
        case ast.Dict(keys, values):
            pairs = zip(filter(None, keys), values, strict=True)
            return [
                _Group("{}", _with_commas([[*_pieces(k), ": ", *_pieces(v)] for k, v in pairs]))
            ]
        case ast.ListComp(item, loops) | ast.GeneratorExp(item, loops):
            clauses = [clause for loop in loops for clause in _clauses(loop)]
            brackets = "[]" if isinstance(node, ast.ListComp) else "()"
            return [_Group(brackets, [_pieces(item), *clauses])]
    return [ast.unparse(node)]


def _clauses(loop: ast.comprehension) -> Iterator[_Pieces]:
    yield [f"for {_flat(_bare(loop.target))} in ", *_pieces(loop.iter, _OR)]
    for test in loop.ifs:
        yield ["if ", *_pieces(test, _OR)]


def _with_commas(items: list[_Pieces]) -> list[_Pieces]:
    return [*([*item, ","] for item in items[:-1]), *items[-1:]]


def _flat(pieces: _Pieces) -> str:
    return "".join(piece if isinstance(piece, str) else piece.text for piece in pieces)


def _wrapped(pieces: _Pieces, indent: str) -> str:
    """Return the pieces from the start of a line, wrapping the widest groups until all fits."""
    text = indent
    for position, piece in enumerate(pieces):
        if isinstance(piece, str):
            text += piece
            continue
        end = len(text.rpartition("\n")[2]) + _width_to_wider_group(piece, pieces[position + 1 :])
        fits = end < WIDTH and not piece.must_wrap
        if fits or not piece.items or len(indent) > _MAX_WRAPPED_INDENT:
            text += piece.text
        else:
            brackets = piece.brackets or "()"
            text += f"{brackets[0]}\n{_rows(piece, indent + _INDENT)}\n{indent}{brackets[1]}"
    return text


def _width_to_wider_group(group: _Group, following: _Pieces) -> int:
    """Return the columns from the group's start to a wider group, which is better to wrap."""
    rest = takewhile(lambda p: isinstance(p, str) or len(p.text) <= len(group.text), following)
    return len(_flat([group, *rest]))


def _rows(group: _Group, indent: str) -> str:
    """Return a wrapped group's items: on one line, as a table of numbers, or one to a line."""
    line = " ".join(map(_flat, group.items))
    if len(indent + line) < WIDTH and not group.must_wrap:
        return indent + line
    if not line.strip("0123456789.e-, ") and "," in line:
        wrapper = textwrap.TextWrapper(WIDTH - 1, indent, indent, break_long_words=False)
        wrapper.break_on_hyphens = False
        return wrapper.fill(line)
    match group.items:
        case [[_Group(brackets="") as only]]:
            return _rows(only, indent)
    return "\n".join(_wrapped(item, indent) for item in group.items)
