"""Writing a function or a class from a script or a notebook as a module that stands alone.

A study's workers cannot import the script, and its folder must outlive the notebook. The module
holds the definition, and whatever that reads: imports, other definitions, and the present values
of variables. Unlike a pickle, it can be read, and the same code gives the same bytes.
"""

import ast
import math
import sys
from contextlib import suppress
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from types import FunctionType, ModuleType, NoneType
from typing import Any

import numpy as np

from g3p.errors import InputError
from g3p.registry.decorators import METHODS
from g3p.sandbox.helpers import run_source
from g3p.study.plan.source_code import Statement, find_class, find_function, outer_names, scope_of

_HEADING = "# g3p copied this from a Python session.\nfrom __future__ import annotations\n"
_SCALARS = (NoneType, bool, int, float, str, bytes, range)
_UNSTATED_MODULES = ("numpy", "scipy.special", "random")  # Their compiled functions name none.


def extract(value: object, name: str) -> str:
    """Return a module in which `name` is the value. Raise InputError if there can be none."""
    module = _Module(getattr(getattr(value, "func", value), "__module__", None))
    module.bind(name, value)
    head = _HEADING + "".join(f"{line}\n" for line in sorted(module.imports))
    source = "\n\n".join([head, *(f"{statement}\n" for statement in module.statements)])
    try:
        copies = run_source(source, "<copy>")
    except InputError as error:
        raise InputError(f"a copy of its code fails with {error.cause}") from None
    for own, cls in module.bound.items():
        for key, item in vars(cls).items() if isinstance(cls, type) else ():
            is_plain = type(item) in _SCALARS and not key.startswith("__")
            if is_plain and repr(item) != repr(vars(copies[own]).get(key)):
                raise InputError(f"{own}.{key} is not what its class statement would give now")
    return source


class _Module:
    """The module's lines so far. What `home` or `__main__` defines is copied, the rest imported."""

    def __init__(self, home: str | None) -> None:
        self.imports: set[str] = set()
        self.statements: list[str] = []
        self.bound: dict[str, Any] = {}
        self._home = home

    def bind(self, name: str, value: Any) -> str:
        """Add the statements after which the name stands for the value. Returns the name."""
        if name in self.bound:
            if self.bound[name] is not value:
                raise InputError(f"its code uses two different things called {name}")
            return name
        self.bound[name] = value
        if isinstance(value, ModuleType):
            if not _is_importable(value.__name__):
                raise InputError(f"it uses {name}, a module that cannot be imported")
            self.imports.add(f"import {value.__name__}{_alias(value.__name__, name)}")
        elif origin := self._origin(value):
            self.imports.add(f"from {origin} import {value.__name__}{_alias(value.__name__, name)}")
        elif isinstance(value, type):
            self._copy_class(name, value)
        elif isinstance(getattr(value, "__wrapped__", value), FunctionType):
            self._copy_function(name, value)
        else:
            self.statements.append(f"{name} = {self._expression(value, name)}")
        return name

    def _origin(self, value: Any) -> str | None:
        """Return the module that a function or a class can be imported from."""
        name, stated = getattr(value, "__name__", None), getattr(value, "__module__", None)
        if stated == self._home and (
            isinstance(value, FunctionType) or (isinstance(value, type) and find_class(value))
        ):
            return None
        for module in filter(_is_importable, [stated] if stated else _UNSTATED_MODULES):
            if isinstance(name, str) and getattr(sys.modules[module], name, None) is value:
                return module
        return None

    def _copy_function(self, name: str, value: Any) -> None:
        """Copy it with the defaults that it has, which its `def` may no longer give."""
        function = value if isinstance(value, FunctionType) else value.__wrapped__
        node = find_function(function)
        if node is None:
            raise InputError(f"Python has not kept the text of {function.__name__}")
        if function is not value and not getattr(node, "decorator_list", ()):
            raise _not_copyable(name, value)
        if isinstance(node, ast.FunctionDef):
            node.name = name
            node.decorator_list = [] if function is value else node.decorator_list

        def default(item: object) -> ast.expr:
            return ast.parse(self._expression(item, f"a default of {name}"), mode="eval").body

        named = function.__kwdefaults__ or {}
        node.args.defaults = [*map(default, function.__defaults__ or ())]
        node.args.kw_defaults = [
            default(named[each.arg]) if each.arg in named else None for each in node.args.kwonlyargs
        ]
        self._add(node, f"{name} = " * isinstance(node, ast.Lambda), scope_of(function))

    def _copy_class(self, name: str, cls: type) -> None:
        """Copy it without g3p's decorator, which would claim its name in every file that has it."""
        if name != cls.__name__:
            self.statements.append(f"{name} = {self.bind(cls.__name__, cls)}")
            return
        if (node := find_class(cls)) is None:
            raise InputError(f"Python has not kept the text of {name}")
        node.decorator_list = [
            each
            for each in node.decorator_list
            if ast.unparse(each).partition("(")[0].rpartition(".")[2] not in METHODS
        ]
        self._add(node, "", scope_of(cls))

    def _add(self, node: Statement, prefix: str, scope: dict[str, Any]) -> None:
        """Add a definition, after what making it needs and before what only calling it needs."""
        text = prefix + ast.unparse(node)
        try:
            names = sorted(outer_names(compile(text, "<copy>", "exec", dont_inherit=True)))
        except SyntaxError as error:
            raise InputError(f"its code cannot stand alone: {error.msg}") from None
        names = [(name, is_late) for name, is_late in names if name in scope]
        for name in (name for name, is_late in names if not is_late):
            self.bind(name, scope[name])
        self.statements.append(text)
        for name, _ in names:
            self.bind(name, scope[name])
        for part in (part for part in ast.walk(node) if isinstance(part, ast.Attribute)):
            first, _, rest = ast.unparse(part).partition(".")
            if isinstance(package := self.bound.get(first), ModuleType):
                with suppress(ImportError, ValueError, AttributeError):
                    if find_spec(submodule := f"{package.__name__}.{rest}"):  # As `scipy.stats`.
                        self.imports.add(f"__import__({submodule!r})")

    def _expression(self, value: Any, name: str) -> str:
        """Return the code that makes the value. `name` is what messages call it."""
        kind, inner = type(value), partial(self._expression, name=name)
        if kind is float and not math.isfinite(value):
            return f"float('{value}')"
        if kind in _SCALARS:
            return repr(value)
        if kind is dict:
            return f"{{{', '.join(f'{inner(key)}: {inner(item)}' for key, item in value.items())}}}"
        if kind in (list, tuple, set, frozenset):
            items = [*map(inner, value)] if kind in (list, tuple) else sorted(map(inner, value))
            text = f"[{', '.join(items)}]"
            return text if kind is list else f"{kind.__name__}({text})"
        if (kind is np.ndarray or isinstance(value, np.generic)) and value.dtype.kind in "biufU":
            array = f"{self.bind('np', np)}.array({inner(value.tolist())}, {value.dtype.str!r})"
            return array if kind is np.ndarray else f"{array}[()]"
        if kind is Fraction:
            return f"{self.bind('Fraction', Fraction)}({value.numerator}, {value.denominator})"
        if kind is partial:
            arguments = [inner(item) for item in (value.func, *value.args)]
            arguments += (f"{key}={inner(item)}" for key, item in value.keywords.items())
            return f"{self.bind('partial', partial)}({', '.join(arguments)})"
        if isinstance(value, FunctionType | type) or self._origin(value):
            own = value.__name__
            return self.bind(own if own.isidentifier() else f"_lambda{len(self.bound)}", value)
        raise _not_copyable(name, value)


def _alias(own: str, name: str) -> str:
    return "" if own == name else f" as {name}"


def _is_importable(module: str) -> bool:
    return module != "__main__" and getattr(sys.modules.get(module), "__spec__", None) is not None


def _not_copyable(name: str, value: object) -> InputError:
    return InputError(f"{name} is a {type(value).__name__}, which cannot be written as code")
