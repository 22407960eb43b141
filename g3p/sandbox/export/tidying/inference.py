"""Inferring an expression's type, whether it can fail, and how small it can be.

A type is its name, as in the cases. There are also `char` for a string of one character, `number`
for an int, bool or float, `iterable[T]` for a range or an iterator, ANY and NEVER.
"""

import ast
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple

from g3p.sandbox.export.tidying.effects import has_effect
from g3p.sandbox.export.tidying.nodes import integer, number, stores

ANY = "any"
NEVER = "never"  # The type with no values, such as that of an empty list's items.
INTEGERS = frozenset({"int", "bool"})
NUMBERS = INTEGERS | {"float", "number"}
TEXTS = frozenset({"str", "char"})
SCALARS = NUMBERS | TEXTS
# What each protected function that reads an item returns for an empty sequence.
GETTER_DEFAULTS: dict[str, int | float | str] = {
    "getIndexIntList": 0,
    "getIndexFloatList": 0.0,
    "getIndexBoolList": False,
    "getIndexStringList": "",
    "getCharFromString": "",
}
PROTECTED_DIVISIONS = {"div": ast.Div, "divInt": ast.FloorDiv, "mod": ast.Mod}
_MAX_LIST_NESTING = 4  # Deeper types become ANY, so that inference ends on `x = [x]`.
# For each method of str: its result, and the numbers of strings with which it cannot fail.
_TEXT_METHODS = {
    **dict.fromkeys(("capitalize", "lower", "swapcase", "title", "upper"), ("str", (0,))),
    **dict.fromkeys(("lstrip", "rstrip", "strip"), ("str", (0, 1))),
    **dict.fromkeys(("isalnum", "isalpha", "isdigit"), ("bool", (0,))),
    **dict.fromkeys(("islower", "isspace", "isupper"), ("bool", (0,))),
    **dict.fromkeys(("endswith", "startswith"), ("bool", (1,))),
    **dict.fromkeys(("count", "find", "rfind"), ("int", (1,))),
    "index": ("int", ()),
    "replace": ("str", (2,)),
    "split": ("list[str]", (0,)),
}


class Inferred(NamedTuple):
    """What is known of an expression, or of the variable that was given its value."""

    type: str = ANY
    safe: bool = False  # Evaluating it cannot fail, and changes nothing.
    minimum: float = -math.inf  # Known only for integers and literals.


@dataclass(frozen=True)
class Scope:
    """What is known of the variables at one place in a function.

    Attributes:
        types: The type of every value that each variable ever holds.
        helpers: The names of the user's functions.
        mutable: The variables that may hold a list that is changed in place.
        lengths: The length of each constant that stays as it is.
        bound: The variables that are sure to have a value.
        minimums: Lower bounds of integer variables.
        copies: For a variable, another variable or a literal that has the same value.
    """

    types: Mapping[str, str] = field(default_factory=dict)
    helpers: frozenset[str] = frozenset()
    mutable: frozenset[str] = frozenset()
    lengths: Mapping[str, int] = field(default_factory=dict)
    bound: frozenset[str] = frozenset()
    minimums: Mapping[str, float] = field(default_factory=dict)
    copies: Mapping[str, ast.expr] = field(default_factory=dict)

    def type(self, node: ast.expr) -> str:
        return infer(node, self).type

    def is_safe(self, node: ast.expr) -> bool:
        """Return whether the expression may be left out: it neither fails nor changes anything."""
        return infer(node, self).safe

    def is_pure(self, node: ast.AST) -> bool:
        """Return whether the expression may be moved or repeated: it changes nothing."""
        return not has_effect(node, self.helpers)

    def forgetting(self, names: set[str]) -> "Scope":
        """Return the scope once those variables may have been assigned."""
        minimums = {name: low for name, low in self.minimums.items() if name not in names}
        copies = {
            name: source
            for name, source in self.copies.items()
            if name not in names and getattr(source, "id", None) not in names
        }
        return replace(self, minimums=minimums, copies=copies)

    def binding(self, values: Mapping[str, Inferred]) -> "Scope":
        """Return the scope once those variables have been assigned."""
        scope = self.forgetting(set(values))
        known = {name: value.minimum for name, value in values.items() if value.type == "int"}
        return replace(scope, bound=self.bound.union(values), minimums={**scope.minimums, **known})

    def shadowing(self, values: Mapping[str, Inferred]) -> "Scope":
        """Return the scope inside a comprehension or lambda with those variables of its own."""
        types = {**self.types, **{name: value.type for name, value in values.items()}}
        lengths = {name: length for name, length in self.lengths.items() if name not in values}
        return replace(self.binding(values), types=types, lengths=lengths)

    def assuming(self, test: ast.expr) -> "Scope":
        """Return the scope where the condition is true."""
        match test:
            case ast.BoolOp(ast.And(), values):
                return reduce(Scope.assuming, values, self)
            case ast.Compare(ast.Name(name), [ast.Gt() | ast.GtE() as operator], [limit]):
                low = integer(limit)
                if low is not None and self.types.get(name) == "int":
                    low += isinstance(operator, ast.Gt)
                    return replace(self, minimums={**self.minimums, name: low})
        return self


def is_list(name: str) -> bool:
    return name.startswith("list[")


def is_sequence(name: str) -> bool:
    return name in TEXTS or is_list(name)


def _is_iterable(name: str) -> bool:
    return name in TEXTS or name.endswith("]")


def item_type(name: str) -> str:
    if name.endswith("]"):
        return name[name.index("[") + 1 : -1]
    return "char" if name in TEXTS else NEVER if name == NEVER else ANY


def _list_of(item: str) -> str:
    return f"list[{item if item.count('[') < _MAX_LIST_NESTING else ANY}]"


def join(first: str, second: str) -> str:
    """Return the narrowest type that holds the values of both."""
    if first in (second, NEVER):
        return second
    if second == NEVER:
        return first
    if is_list(first) and is_list(second):
        return _list_of(join(item_type(first), item_type(second)))
    return "number" if {first, second} <= NUMBERS else "str" if {first, second} <= TEXTS else ANY


def _join_all(names: Iterable[str]) -> str:
    return reduce(join, names, NEVER)


def type_of_value(value: Any) -> str:
    if type(value) is list:
        return _list_of(_join_all(map(type_of_value, value)))
    if type(value) is str and len(value) == 1:
        return "char"
    return type(value).__name__ if type(value) in (int, float, bool, str) else ANY


def infer(node: ast.expr, scope: Scope) -> Inferred:
    """Return what is known of the expression. Each part is visited once."""
    if (value := number(node)) is not None:
        return Inferred(type_of_value(value), True, value)
    match node:
        case ast.Constant(constant):
            return Inferred(type_of_value(constant), True)
        case ast.Name(name):
            known = scope.types.get(name, ANY)
            if name in scope.mutable and is_list(known):
                known = _list_of(ANY)
            return Inferred(known, name in scope.bound, scope.minimums.get(name, -math.inf))
        case ast.ListComp(item, [loop]) | ast.GeneratorExp(item, [loop]):
            variables, safe = loop_variables(loop.target, loop.iter, scope)
            inner = scope.shadowing(variables)
            result = infer(item, inner)
            safe = safe and result.safe and all(map(inner.is_safe, loop.ifs))
            lazy = isinstance(node, ast.GeneratorExp)
            return Inferred(f"iterable[{result.type}]" if lazy else _list_of(result.type), safe)
    operands = [infer(operand, scope) for operand in _operands(node)]
    result = _operation(node, operands)
    if not isinstance(node, ast.IfExp | ast.BoolOp) and any(o.type == NEVER for o in operands):
        return Inferred(NEVER if result.type == ANY else result.type)
    return result._replace(safe=result.safe and all(operand.safe for operand in operands))


def loop_variables(
    target: ast.expr, source: ast.expr, scope: Scope
) -> tuple[dict[str, Inferred], bool]:
    """Return what `for target in source` binds, and whether the iteration itself is safe."""
    match target, source:
        case ast.Tuple([ast.Name(index), item]), ast.Call(ast.Name("enumerate"), [items], []):
            variables, safe = loop_variables(item, items, scope)
            return {index: Inferred("int", True, 0), **variables}, safe
        case ast.Tuple(names), ast.Call(ast.Name("zip"), lists, []) if len(names) == len(lists):
            parts = [loop_variables(*pair, scope) for pair in zip(names, lists, strict=True)]
            variables = {name: value for part, _ in parts for name, value in part.items()}
            return variables, all(safe for _, safe in parts)
        case ast.Name(name), _:
            known = infer(source, scope)
            value = Inferred(item_type(known.type), True, _range_start(source))
            return {name: value}, known.safe and _is_iterable(known.type)
    return dict.fromkeys(stores(target), Inferred()), False


def _range_start(source: ast.expr) -> float:
    match source:
        case ast.Call(ast.Name("range"), [_]):
            return 0
        case ast.Call(ast.Name("range"), [start, _]) if (low := integer(start)) is not None:
            return low
    return -math.inf


def _operands(node: ast.expr) -> Sequence[ast.expr]:
    match node:
        case ast.Call(ast.Name() | ast.Attribute(ast.Name("math")), arguments):
            return arguments
        case ast.Call(ast.Attribute(owner), arguments):
            return [owner, *arguments]
        case ast.Subscript(owner, ast.Slice(lower, upper, step)):
            return [owner, *filter(None, (lower, upper, step))]
        case ast.Lambda() | ast.ListComp() | ast.GeneratorExp() | ast.Attribute():
            return []
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]


def _operation(node: ast.expr, operands: list[Inferred]) -> Inferred:
    """Return what is known of the node's result. `safe` takes its operands to be safe."""
    types = [operand.type for operand in operands]
    match node:
        case ast.BinOp(_, operator, right):
            nonzero = bool(number(right)) or operands[1].minimum > 0
            return _binary(operator, operands[0], operands[1], nonzero)
        case ast.UnaryOp(ast.Not()):
            return Inferred("bool", True)
        case ast.UnaryOp(ast.UAdd() | ast.USub()) if types[0] in NUMBERS:
            return Inferred(_numeric(*types), True)
        case ast.BoolOp():
            return Inferred(_join_all(types), True)
        case ast.IfExp():
            return Inferred(_join_all(types[1:]), True, min(o.minimum for o in operands[1:]))
        case ast.Compare(_, operators):
            return Inferred("bool", all(map(_can_compare, operators, types, types[1:])))
        case ast.List():
            return Inferred(_list_of(_join_all(types)), True)
        case ast.Subscript(_, ast.Slice(step=step)) if is_sequence(types[0]):
            safe = INTEGERS.issuperset(types[1:]) and (step is None or bool(integer(step)))
            return Inferred(join(types[0], "str") if types[0] in TEXTS else types[0], safe)
        case ast.Subscript() if is_sequence(types[0]):
            return Inferred(item_type(types[0]))
        case ast.Call(ast.Name("map"), [ast.Name(name), _], []):
            return Inferred(f"iterable[{_function(name, [Inferred(item_type(types[1]))]).type}]")
        case ast.Call(ast.Name(name), _, []):
            return _function(name, operands)
        case ast.Call(ast.Attribute(ast.Name("math"), name)):
            if name in ("ceil", "floor"):
                return Inferred("int")
            return Inferred("float" if name in ("cos", "exp", "log", "sin", "sqrt") else ANY)
        case ast.Call(ast.Attribute(_, name), _, []):
            return _method(name, types[0], types[1:])
    return Inferred()


def _numeric(*types: str) -> str:
    """Return the type of a sum of numbers of those types."""
    return "int" if INTEGERS.issuperset(types) else "float" if "float" in types else "number"


def _binary(operator: ast.operator, left: Inferred, right: Inferred, nonzero: bool) -> Inferred:
    if left.type in NUMBERS and right.type in NUMBERS:
        result = _numeric(left.type, right.type)
        match operator:
            case ast.Add() if result == "int":
                return Inferred(result, True, left.minimum + right.minimum)
            case ast.Mod() if result == "int" and right.minimum > 0:
                return Inferred(result, True, 0)
            case ast.Add() | ast.Sub() | ast.Mult():
                return Inferred(result, True)
            case ast.FloorDiv() | ast.Mod():
                return Inferred(result, nonzero)
            case ast.Div():
                return Inferred("float", nonzero)
            case ast.Pow() if right.type in INTEGERS:
                exact = result == "int" and right.minimum >= 0
                return Inferred(result if exact or result == "float" else "number", exact)
    elif is_sequence(left.type):
        result = "str" if left.type in TEXTS else left.type
        if isinstance(operator, ast.Mult) and right.type in INTEGERS:
            return Inferred(result, True)
        if isinstance(operator, ast.Add) and is_sequence(both := join(result, right.type)):
            return Inferred(both, right.type != NEVER)
    return Inferred()


def _can_compare(operator: ast.cmpop, left: str, right: str) -> bool:
    if ANY in left or ANY in right:
        return False
    if isinstance(operator, ast.In | ast.NotIn):
        return is_list(right) or {left, right} <= TEXTS
    return isinstance(operator, ast.Eq | ast.NotEq) or join(left, right) in SCALARS


def _function(name: str, arguments: list[Inferred]) -> Inferred:
    types = [argument.type for argument in arguments]
    match name, types:
        case "len", [items]:
            return Inferred("int", is_sequence(items), 0)
        case "abs", [value] if value in NUMBERS:
            return Inferred(_numeric(value), True, 0 if value in INTEGERS else -math.inf)
        case "int" | "round", [value]:
            return Inferred("int", value in INTEGERS)
        case "float", [value]:
            return Inferred("float", value in NUMBERS)
        case "str" | "bool", [value]:
            return Inferred(name, ANY not in value)
        case "ord" | "saveOrd", [text]:
            return Inferred("int", text == "char" or (text, name) == ("str", "saveOrd"), 0)
        case "chr" | "saveChr", [code]:
            return Inferred("char", code in INTEGERS and name == "saveChr")
        case "min" | "max", [_, _, *_]:
            lows = [argument.minimum for argument in arguments]
            low = min(lows) if name == "min" else max(lows)
            result = _join_all(types)
            return Inferred(result, result in SCALARS, low if result == "int" else -math.inf)
        case "range" | "saveRange", _:
            counts = (1, 2) if name == "range" else (2,)
            return Inferred("iterable[int]", len(types) in counts and INTEGERS.issuperset(types))
        case _, [left, right] if name in PROTECTED_DIVISIONS and {left, right} <= NUMBERS:
            quotient = _binary(PROTECTED_DIVISIONS[name](), Inferred(left), Inferred(right), True)
            return Inferred(join(left, quotient.type), True)
        case _, [items, index] if name in GETTER_DEFAULTS and is_sequence(items):
            default = type_of_value(GETTER_DEFAULTS[name])
            return Inferred(join(item_type(items), default), index in INTEGERS)
        case "saveSplit", [text, separator] if {text, separator} <= TEXTS:
            return Inferred("list[str]", True)
        case _, [items]:
            return _function_of_items(name, items)
    return Inferred()


def _function_of_items(name: str, items: str) -> Inferred:
    item, iterable = item_type(items), _is_iterable(items)
    match name:
        case "all" | "any":
            return Inferred("bool", iterable)
        case "list":
            return Inferred(_list_of(item), iterable)
        case "sorted":
            return Inferred(_list_of(item), iterable and item in SCALARS)
        case "reversed":
            return Inferred(f"iterable[{item}]", is_sequence(items))
        case "min" | "max":
            return Inferred(item)
        case "sum" if item in NUMBERS or item == NEVER:
            return Inferred("number" if item in ("float", "number") else "int", iterable)
    return Inferred()


def _method(name: str, owner: str, arguments: list[str]) -> Inferred:
    if owner in TEXTS and name in _TEXT_METHODS:
        result, counts = _TEXT_METHODS[name]
        return Inferred(result, len(arguments) in counts and TEXTS.issuperset(arguments))
    if owner in TEXTS and name == "join":
        return Inferred("str", len(arguments) == 1 and item_type(arguments[0]) in TEXTS)
    if is_list(owner) and name in ("count", "index"):
        return Inferred("int", name == "count" and len(arguments) == 1 and arguments[0] in SCALARS)
    return Inferred()
