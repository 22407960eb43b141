"""PonyGE2's expressions over NumPy columns, as plain Python that runs on one case at a time.

`np.where(~(x[:, 0] > 1), np.sin(x[:, 1]), 0)` means `math.sin(in1) if not in0 > 1 else 0`. This
translation defines the dialect. The native engine makes the same one in its own syntax trees.
"""

import ast
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from g3p.problems.cases import Cases

TABLE, NUMPY = "x", "np"
CONSTANTS = ("e", "inf", "nan", "pi")
_AS_IN_MATH = "cos cosh exp expm1 fabs log log10 log1p log2 sin sinh sqrt tan tanh isfinite isinf"
_OPERATORS = {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "true_divide": "/",
    "floor_divide": "//",
    "mod": "%",
    "remainder": "%",
    "bitwise_and": "&",
    "bitwise_or": "|",
    "bitwise_xor": "^",
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "==",
    "not_equal": "!=",
}
# Each of NumPy's functions, as an expression that reads each argument, a, b and c, once.
FUNCTIONS = {
    **{name: f"math.{name}(a)" for name in (*_AS_IN_MATH.split(), "isnan", "degrees", "radians")},
    **{f"arc{f}": f"math.a{f}(a)" for f in ("cos", "cosh", "sin", "sinh", "tan", "tanh")},
    **{name: f"math.{name}(a, b)" for name in ("copysign", "fmod", "hypot")},
    **{name: f"a {sign} b" for name, sign in _OPERATORS.items()},
    **dict.fromkeys(("abs", "absolute"), "abs(a)"),
    **dict.fromkeys(("bitwise_not", "invert"), "~a"),
    **dict.fromkeys(("float_power", "power"), "math.pow(a, b)"),
    **dict.fromkeys(("rint", "round"), "round(a, 0)"),
    "arctan2": "math.atan2(a, b)",
    "ceil": "-(-a // 1)",
    "clip": "min(max(a, b), c)",
    "exp2": "math.pow(2, a)",
    "floor": "a // 1",
    "logical_and": "(a != 0) & (b != 0)",
    "logical_not": "not a",
    "logical_or": "(a != 0) | (b != 0)",
    "logical_xor": "(a != 0) ^ (b != 0)",
    "maximum": "max(a, b)",
    "minimum": "min(a, b)",
    "negative": "-a",
    "reciprocal": "1 / a",
    "sign": "ppow2(a, 0)",
    "square": "a ** 2",
    "where": "b if a else c",
}
PARAMETER = re.compile(r"\b[abc]\b")
_INVERT = "(lambda v: not v if v is True or v is False else ~v)(a)"


class Kind(IntEnum):
    """What the text shows of a value. Each kind says more about its truth than the one before."""

    UNKNOWN = 0
    NUMBER = 1
    BIT = 2  # A number that is 0 or 1.
    BOOL = 3


@dataclass(frozen=True)
class NumpyDialect:
    """Which of `x` and `np` are the dialect's, and what the columns of `x` hold.

    `as_float` marks the integer columns that a NumPy array of the whole table would make floats.
    """

    names: frozenset[str]
    kinds: tuple[Kind, ...] = ()
    as_float: tuple[bool, ...] = ()

    @classmethod
    def of(cls, names: Collection[str], cases: Cases | None) -> "NumpyDialect":
        if cases is None:
            return cls(frozenset(names))
        types, has_floats = cases.input_types, "float" in cases.input_types + cases.output_types
        kinds = tuple(map(_column_kind, types, zip(*cases.inputs, strict=True)))
        return cls(frozenset(names), kinds, tuple(has_floats and each == "int" for each in types))

    def translate(self, tree: ast.Module) -> None:
        """Rewrite in place, children before parents, without recursion: programs can be deep."""
        translator = _Translator(self)
        for node in reversed(list(ast.walk(tree))):
            _map_children(node, translator.translated)


def _column_kind(type_name: str, values: tuple[Any, ...]) -> Kind:
    if type_name not in ("int", "float"):
        return Kind.BOOL if type_name == "bool" else Kind.UNKNOWN
    return Kind.BIT if {0, 1}.issuperset(values) else Kind.NUMBER


def _map_children(node: ast.AST, function: Callable[[Any], Any]) -> None:
    for field, child in ast.iter_fields(node):
        setattr(node, field, [*map(function, child)] if type(child) is list else function(child))


class _Translator:
    """What the dialect lacks, such as `np.mean` or a column too many, becomes an unknown name."""

    def __init__(self, dialect: NumpyDialect) -> None:
        self.dialect = dialect
        self.kinds: dict[ast.AST, Kind] = {}

    def translated(self, node: Any) -> Any:
        """Return the translation of a node whose children are translated."""
        if not isinstance(node, ast.expr):
            return node
        new, kind = self._from_numpy(node) or self._logic(node) or (node, self._kind(node))
        self.kinds[new] = kind
        return ast.copy_location(new, node)

    def _from_numpy(self, node: ast.expr) -> tuple[ast.expr, Kind] | None:
        names = self.dialect.names
        match node:
            case ast.Subscript(ast.Name(name)) if name == TABLE and name in names:
                return self._column(node)
            case ast.Attribute(ast.Name(name), attribute, ast.Load()) if name in names - {TABLE}:
                if attribute in CONSTANTS:
                    return self._expanded(f"math.{attribute}", node)[0], Kind.NUMBER
                return ast.Name(f"{NUMPY}.{attribute}", ast.Load()), Kind.UNKNOWN
            case ast.Call(ast.Name(name), arguments, []) if "." in name:
                template = FUNCTIONS.get(name.partition(".")[2])
                if template and len(PARAMETER.findall(template)) == len(arguments):
                    return self._expanded(template, node, *arguments)
        return None

    def _column(self, node: ast.Subscript) -> tuple[ast.expr, Kind] | None:
        match index := node.slice:
            case ast.Tuple([ast.Slice(None, None, None), second]):
                index = second
        count = len(self.dialect.kinds)
        match index:
            case ast.Constant(int(number)):
                pass
            case ast.UnaryOp(ast.USub(), ast.Constant(int(magnitude))):
                number = -magnitude
            case ast.Tuple() | ast.Slice():
                return None
            case _:
                row = ", ".join(map(self._read, range(count)))
                picked = ast.Subscript(self._expanded(f"[{row}]", node)[0], index, node.ctx)
                return picked, min(self.dialect.kinds, default=Kind.UNKNOWN)
        if not -count <= number < count:
            return ast.Name(f"{TABLE}[:, {number}]", node.ctx), Kind.UNKNOWN
        if not isinstance(node.ctx, ast.Load):
            return ast.Name(f"in{number % count}", node.ctx), Kind.UNKNOWN
        return self._expanded(self._read(number % count), node)[0], self.dialect.kinds[number]

    def _read(self, column: int) -> str:
        return f"float(in{column})" if self.dialect.as_float[column] else f"in{column}"

    def _expanded(self, template: str, call: ast.expr, *given: ast.expr) -> tuple[ast.expr, Kind]:
        arguments = dict(zip("abc", given, strict=False))

        def filled(node: Any) -> Any:
            if isinstance(node, ast.Name) and node.id in arguments:
                return arguments[node.id]
            if isinstance(node, ast.AST):
                _map_children(ast.copy_location(node, call), filled)
            return node if template is _INVERT else self.translated(node)

        result = filled(ast.parse(template, mode="eval").body)
        return result, self.kinds.get(result, Kind.UNKNOWN)

    def _logic(self, node: ast.expr) -> tuple[ast.expr, Kind] | None:
        """On booleans NumPy's `~ & | ^ + *` are logical. So are the first four on 0s and 1s."""
        match node:
            case ast.UnaryOp(ast.Invert(), operand) if self.kinds[operand] >= Kind.BIT:
                return ast.UnaryOp(ast.Not(), operand), Kind.BOOL
            case ast.UnaryOp(ast.Invert(), operand) if self.kinds[operand] == Kind.UNKNOWN:
                return self._expanded(_INVERT, node, operand)
            case ast.BinOp(left, operator, right):
                kind = min(self.kinds[left], self.kinds[right])
                if kind < (Kind.BOOL if isinstance(operator, ast.Add | ast.Mult) else Kind.BIT):
                    return None
                if isinstance(operator, ast.BitXor):
                    return ast.Compare(left, [ast.NotEq()], [right]), Kind.BOOL
                if isinstance(operator, ast.BitAnd | ast.Mult):
                    return ast.BoolOp(ast.And(), [left, right]), kind
                if isinstance(operator, ast.BitOr | ast.Add):
                    return ast.BoolOp(ast.Or(), [left, right]), kind
        return None

    def _kind(self, node: ast.expr) -> Kind:
        match node:
            case ast.Compare() | ast.UnaryOp(ast.Not()) | ast.Constant(bool()):
                return Kind.BOOL
            case ast.Call(ast.Name("bool"), [], []):  # As PonyGE2's grammars spell False.
                return Kind.BOOL
            case ast.Constant(int() | float()):
                return Kind.NUMBER
            case ast.IfExp(_, first, second):
                return min(self.kinds[first], self.kinds[second])
            case ast.BinOp(first, ast.BitAnd() | ast.BitOr() | ast.BitXor(), second):
                return min(self.kinds[first], self.kinds[second])
            case ast.BinOp() | ast.UnaryOp():
                return Kind.NUMBER
        return Kind.UNKNOWN
