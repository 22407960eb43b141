"""The functions and methods that a program can reach, each under the limits."""

import builtins
import math
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from g3p.sandbox.python import protected
from g3p.sandbox.python.guards import Guards, OwnFunction, Stream, renamed
from g3p.sandbox.python.operators import guarded_operators

Function = Callable[..., Any]


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


PROTECTED = {
    name: function
    for name, function in vars(protected).items()
    if getattr(function, "__module__", None) == protected.__name__
}
METHODS: dict[type, frozenset[str]] = {
    str: _words(
        "capitalize casefold center count endswith find index isalnum isalpha isascii isdecimal "
        "isdigit islower isnumeric isspace istitle isupper join ljust lower lstrip partition "
        "removeprefix removesuffix replace rfind rindex rjust rpartition rsplit rstrip split "
        "splitlines startswith strip swapcase title upper zfill"
    ),
    list: _words("append clear copy count extend index insert pop remove reverse sort"),
    dict: _words("clear copy get items keys pop popitem setdefault update values"),
    tuple: _words("count index"),
    range: _words("count index"),
    int: _words("bit_count bit_length"),
    bool: _words("bit_count bit_length"),
    float: _words("is_integer"),
}
MATH = renamed(object, "module")()  # What `math` holds: only `Library.attribute` can open it.
MATH_CONSTANTS = {name: getattr(math, name) for name in ("e", "inf", "nan", "pi", "tau")}
_PLAIN_BUILTINS = _words(
    "abs all any bin chr dict float hex int list max min oct ord range sorted tuple"
)
_PLAIN_MATH = _words(
    "acos acosh asin asinh atan atan2 atanh ceil copysign cos cosh degrees erf exp expm1 fabs "
    "floor fmod frexp fsum gamma gcd hypot isclose isfinite isinf isnan isqrt lcm ldexp lgamma "
    "log log10 log1p log2 modf pow radians remainder sin sinh sqrt tan tanh trunc"
)
_BuiltinMethod = renamed(partial, type(len).__name__)
_PADDING_METHODS = _words("center ljust rjust zfill")
# The argument that a protected function puts left of `%`, where a string would be a template.
_MODULO_ARGUMENT = {"mod": 0, "saveChr": 0, "setListIndexTo": 1, "deleteListItem": 1} | {
    name: 1 for name in PROTECTED if name.startswith("get")
}


class Library:
    """Holds the guarded `functions` by name, the functions of `math`, and the `operators`."""

    def __init__(self, guards: Guards, helpers: Mapping[str, Function]) -> None:
        self.guards, self.helpers = guards, helpers
        self.operators = guarded_operators(guards)
        functions: dict[str, Function] = {
            **{name: getattr(builtins, name) for name in _PLAIN_BUILTINS},
            **{name: partial(self._protected, name) for name in PROTECTED},
            "divmod": lambda a, b: tuple(map(guards.check, divmod(a, b))),
            "enumerate": self._enumerate,
            "filter": self._filter,
            "map": lambda function, *items: Stream(guards, map(self._counted(function), *items)),
            "pow": self._pow,
            "reversed": lambda items: Stream(guards, reversed(items)),
            "round": self._round,
            "str": lambda value="": str(guards.check_data(value)),
            "sum": self._sum,
            "zip": lambda *items, strict=False: Stream(guards, zip(*items, strict=strict)),
            **helpers,
        }
        mathematics: dict[str, Function] = {
            **{name: getattr(math, name) for name in _PLAIN_MATH},
            "comb": lambda n, k: self._combinatorial(math.comb, min(k, n - k), n, k),
            "factorial": lambda n: self._combinatorial(math.factorial, n, n),
            "perm": lambda n, k=None: self._combinatorial(math.perm, n if k is None else k, n, k),
            "prod": lambda items, *, start=1: reduce(self.operators["Mult"], items, start),
        }
        self.functions: dict[str, Function] = {
            "bool": renamed(partial, "type")(bool),
            "len": _BuiltinMethod(lambda *value, **named: guards.check(len(*value, **named))),
            **{name: self._guarded(function, name) for name, function in functions.items()},
        }
        self.math = {name: _BuiltinMethod(self._call, name, f) for name, f in mathematics.items()}

    def attribute(self, owner: Any, name: str) -> Any:
        """Look up an allowed attribute: `math.pi`, `math.sqrt`, `text.upper` or `str.upper`."""
        if owner is MATH:
            if name not in self.math and name not in MATH_CONSTANTS:
                raise AttributeError(f"math.{name} is not available")
            return MATH_CONSTANTS[name] if name in MATH_CONSTANTS else self.math[name]
        if owner is self.functions["str"]:
            return _BuiltinMethod(self._call, name, partial(self._text_method, name))
        self._bound(owner, name)
        return _BuiltinMethod(self.method, name, owner)

    def method(self, name: str, owner: Any, /, *args: Any, **keywords: Any) -> Any:
        function = self._bound(owner, name)
        self.guards.check_iterable(owner)
        if name in _PADDING_METHODS and args:
            self.guards.check_length(args[0])
        elif name == "replace":
            function = partial(self._replace, owner)
        elif name == "join":
            function = partial(self._join, owner)
        result = self._call(name, function, *args, **keywords)
        self.guards.check(owner)
        return result

    @staticmethod
    def _bound(owner: Any, name: str) -> Any:
        if name not in METHODS.get(type(owner), ()):
            raise AttributeError(f"{type(owner).__name__}.{name} is not available")
        return getattr(owner, name)

    def _guarded(self, function: Function, name: str) -> Function:
        """Put the function under the limits, with the type name that `name` has in Python."""
        type_name = type(getattr(builtins, name)).__name__ if name in vars(builtins) else "function"
        guarded: Function = renamed(partial, type_name)(self._call, name, function)
        return guarded

    def _call(self, name: str, function: Function, /, *args: Any, **keywords: Any) -> Any:
        for argument in (*args, *keywords.values()):
            self.guards.check_iterable(argument)
        try:
            return self.guards.check(function(*args, **keywords))
        except TypeError as error:
            if str(error).startswith(f"{Library.__name__}."):  # It names a stand-in.
                raise TypeError(f"{name}() does not take these arguments") from error
            raise

    def _text_method(self, name: str, text: Any, /, *args: Any) -> Any:
        return self.method(name, str.__str__(text), *args)

    def _counted(self, function: Function) -> Function:
        """Wrap the function that `map` or `filter` applies, to count one iteration a call."""
        if isinstance(function, OwnFunction):
            return function
        return OwnFunction(self.guards, function)

    def _protected(self, name: str, /, *args: Any) -> Any:
        if _MODULO_ARGUMENT.get(name, len(args)) < len(args):
            operand = args[_MODULO_ARGUMENT[name]]
            if type(operand) is str:
                self.guards.check_percent_template(operand)
        return PROTECTED[name](*args)

    def _filter(self, test: Function | None, items: Any, /) -> Stream:
        return Stream(self.guards, filter(self._counted(bool if test is None else test), items))

    def _enumerate(self, items: Any, start: int = 0) -> Stream:
        pairs = enumerate(items, start)
        checked = ((self.guards.check(index), item) for index, item in pairs)
        return Stream(self.guards, checked, "enumerate")

    def _pow(self, base: Any, exp: Any, mod: Any = None) -> Any:
        return self.operators["Pow"](base, exp) if mod is None else pow(base, exp, mod)

    def _round(self, number: Any, ndigits: Any = None) -> Any:
        # Rounding an integer computes 10 ** -ndigits.
        if isinstance(number, int) and ndigits and -ndigits > self.guards.limits.integer_bits:
            raise self.guards.overflow_error()
        return round(number, ndigits)

    def _sum(self, items: Any, /, start: Any = 0) -> Any:
        if type(start) in (list, tuple):
            return reduce(self.operators["Add"], items, start)
        return sum(items, start)

    def _combinatorial(self, function: Function, factors: int, n: int, *rest: Any) -> Any:
        """Call `comb`, `perm` or `factorial`, unless so many factors are sure to overflow."""
        if self.guards.limits.integer_bits < factors <= n:
            raise self.guards.overflow_error()
        return function(n, *rest)

    def _replace(self, text: str, old: str, new: str, count: int = -1, /) -> str:
        found = text.count(old) if count < 0 else min(count, text.count(old))
        self.guards.check_length(len(text) + found * (len(new) - len(old)))
        return text.replace(old, new, count)

    def _join(self, separator: str, items: Any, /) -> str:
        parts = list(items)
        self.guards.check_length(sum(map(len, parts)) + len(separator) * (len(parts) - 1))
        return separator.join(parts)
