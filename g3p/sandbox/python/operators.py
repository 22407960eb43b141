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
    """Return each operator by its `ast` name, such as `Add`, and `Add=` for the augmented form."""
    table: dict[str, Operator] = {}
    for name, word in _BINARY.items():
        precheck = _PRECHECKS.get(name)
        table[name] = _binary(guards, getattr(operator, f"__{word}__"), precheck)
        table[f"{name}="] = _binary(guards, getattr(operator, f"__i{word}__"), precheck)
    for name, function in _UNARY.items():
        table[name] = _unary(guards, function)

    def contains(item: Any, container: Any) -> bool:
        # A range finds an integer by arithmetic, and anything else by walking.
        check = guards.check if isinstance(item, int) else guards.check_iterable
        return guards.check(item) in check(container)

    def set_item(container: Any, key: Any, value: Any) -> None:
        if type(key) is slice:
            container[key] = guards.check_iterable(value)
            guards.check(container)
        else:
            container[key] = value

    return table | {"In": contains, "SetItem": set_item}


def _unary(guards: Guards, function: Operator) -> Operator:
    return lambda operand: guards.check(function(operand))


def _binary(guards: Guards, function: Operator, precheck: Operator | None) -> Operator:
    check = guards.check

    def apply(left: Any, right: Any) -> Any:
        if type(left) is not int or type(right) is not int:
            check(left)
            guards.check_iterable(right)
        if precheck is not None:
            precheck(guards, left, right)
        return check(function(left, right))

    return apply


def _precheck_sum(guards: Guards, left: Any, right: Any) -> None:
    if type(left) in _SEQUENCES and type(right) in _SEQUENCES:
        guards.check_length(len(left) + len(right))


def _precheck_product(guards: Guards, left: Any, right: Any) -> None:
    if type(left) in _SEQUENCES and isinstance(right, int):
        guards.check_length(len(left) * right)
    elif type(right) in _SEQUENCES and isinstance(left, int):
        guards.check_length(len(right) * left)


def _precheck_remainder(guards: Guards, left: Any, right: Any) -> None:
    if type(left) is str:
        guards.check_percent_template(left)
        guards.check_data(right)


def _precheck_power(guards: Guards, base: Any, exponent: Any) -> None:
    integral = type(base) is int and type(exponent) is int and exponent > 0
    if integral and (base.bit_length() - 1) * exponent >= guards.limits.integer_bits:
        raise guards.overflow_error()


def _precheck_shift(guards: Guards, value: Any, count: Any) -> None:
    if value and type(count) is int and count >= guards.limits.integer_bits:
        raise guards.overflow_error()


_PRECHECKS: dict[str, Operator] = {
    "Add": _precheck_sum,
    "Mult": _precheck_product,
    "Mod": _precheck_remainder,
    "Pow": _precheck_power,
    "LShift": _precheck_shift,
}
