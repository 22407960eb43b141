"""Python's operators under the limits. Whatever could be huge is refused before it is computed."""

import operator
from collections.abc import Callable
from typing import Any

from g3p.sandbox.python.guards import Guards

Operator = Callable[..., Any]
_SEQUENCES = (str, list, tuple)
# By the names of the `ast` module's operator classes.
_BINARY = {
    "Add": "add",
    "Sub": "sub",
    "Mult": "mul",
    "Div": "truediv",
    "FloorDiv": "floordiv",
    "Mod": "mod",
    "Pow": "pow",
    "LShift": "lshift",
    "RShift": "rshift",
    "BitAnd": "and",
    "BitOr": "or",
    "BitXor": "xor",
    "MatMult": "matmul",
}
# Newer Pythons warn of `~` on a bool, and `+` makes it an int first.
_UNARY: dict[str, Operator] = {
    "USub": operator.neg,
    "UAdd": operator.pos,
    "Invert": lambda operand: ~+operand,
}


def guarded_operators(guards: Guards) -> dict[str, Operator]:
    """Each operator by its `ast` name, and its augmented form as, for example, `Add=`."""
    table: dict[str, Operator] = {}
    for name, word in _BINARY.items():
        foresee = _FORESIGHT.get(name)
        table[name] = _binary(guards, getattr(operator, f"__{word}__"), foresee)
        table[f"{name}="] = _binary(guards, getattr(operator, f"__i{word}__"), foresee)
    for name, function in _UNARY.items():
        table[name] = _unary(guards, function)

    def contains(item: Any, container: Any) -> bool:
        # A range finds an integer by arithmetic, and anything else by walking.
        check = guards.check if isinstance(item, int) else guards.walked
        return guards.check(item) in check(container)

    def set_item(container: Any, key: Any, value: Any) -> None:
        if type(key) is slice:
            container[key] = guards.walked(value)
            guards.check(container)
        else:
            container[key] = value

    return table | {"In": contains, "SetItem": set_item}


def _unary(guards: Guards, function: Operator) -> Operator:
    return lambda operand: guards.check(function(operand))


def _binary(guards: Guards, function: Operator, foresee: Operator | None) -> Operator:
    check = guards.check

    def apply(left: Any, right: Any) -> Any:
        if type(left) is not int or type(right) is not int:
            check(left)
            guards.walked(right)
        if foresee is not None:
            foresee(guards, left, right)
        return check(function(left, right))

    return apply


def _foresee_sum(guards: Guards, left: Any, right: Any) -> None:
    if type(left) in _SEQUENCES and type(right) in _SEQUENCES:
        guards.length(len(left) + len(right))


def _foresee_product(guards: Guards, left: Any, right: Any) -> None:
    if type(left) in _SEQUENCES and isinstance(right, int):
        guards.length(len(left) * right)
    elif type(right) in _SEQUENCES and isinstance(left, int):
        guards.length(len(right) * left)


def _foresee_remainder(guards: Guards, left: Any, right: Any) -> None:
    if type(left) is str:
        guards.percent_template(left)
        guards.data(right)


def _foresee_power(guards: Guards, base: Any, exponent: Any) -> None:
    whole = type(base) is int and type(exponent) is int and exponent > 0
    if whole and (base.bit_length() - 1) * exponent >= guards.limits.integer_bits:
        raise guards.too_wide()


def _foresee_shift(guards: Guards, value: Any, count: Any) -> None:
    if value and type(count) is int and count >= guards.limits.integer_bits:
        raise guards.too_wide()


_FORESIGHT: dict[str, Operator] = {
    "Add": _foresee_sum,
    "Mult": _foresee_product,
    "Mod": _foresee_remainder,
    "Pow": _foresee_power,
    "LShift": _foresee_shift,
}
