"""A user's own functions and constants, from a Python file. The file is trusted code."""

import ast
import sys
import traceback
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from threading import get_ident
from types import ModuleType
from typing import Any

from g3p._core.textfiles import read_text
from g3p._core.user_code import locate_error
from g3p.errors import G3PWarning, InputError
from g3p.sandbox.python.guards import SCALARS, plain_copy
from g3p.sandbox.python.library import Function

_MOSTLY = 0.9  # A helper that fails on more of its calls than this is taken to have a fault.
_BUGS = (NameError, ImportError)  # No argument excuses these.


class CallLog:
    """Counts the helpers' calls and failures. A program that calls one only fails its case."""

    def __init__(self) -> None:
        self._calls: Counter[str] = Counter()
        self._failures: Counter[str] = Counter()
        self._errors: dict[str, Exception] = {}
        self._reported: set[str] = set()

    def call(self, name: str, function: Function, /, *args: Any, **keywords: Any) -> Any:
        self._calls[name] += 1
        try:
            return plain_copy(function(*args, **keywords), keep=args)
        except Exception as error:
            self._failures[name] += 1
            if not isinstance(self._errors.get(name), _BUGS):
                self._errors[name] = error
            raise

    def warn(self, path: str) -> None:
        """Warn, once, of each helper that seems to have a fault."""
        for name in sorted(self._errors.keys() - self._reported):
            error, failures, calls = self._errors[name], self._failures[name], self._calls[name]
            if isinstance(error, _BUGS) or failures > _MOSTLY * calls:
                self._reported.add(name)
                doing = f"the helper {name} failed in {failures:,} of {calls:,} calls"
                warnings.warn(str(locate_error(doing, error, path)), G3PWarning, stacklevel=1)


@dataclass(frozen=True)
class Helpers:
    """The public names of a helpers file: callables are functions, plain values constants.

    The file's `source` is executed on first use, and `path` names it in messages.
    """

    source: str = ""
    path: str = "<helpers>"

    @classmethod
    def read(cls, path: str | None) -> "Helpers":
        """Read a helpers file. Without a path, return an empty set of helpers."""
        return cls() if path is None else cls(read_text(path), path)

    @property
    def callables(self) -> dict[str, Function]:
        """The file's public callables, unwrapped, so that their annotations can be read."""
        return {name: item for name, item in self._public.items() if callable(item)}

    @property
    def defined(self) -> list[str]:
        """The names of the callables that the file's own `def` statements make."""
        names = function_names(self.source)
        return [name for name in self.callables if name in names]

    @property
    def functions(self) -> dict[str, Function]:
        """The callables as programs get them: wrapped to return a plain copy of their result."""
        return {name: partial(self._log.call, name, item) for name, item in self.callables.items()}

    @property
    def constants(self) -> dict[str, Any]:
        return {name: item for name, item in self._public.items() if _is_plain(item)}

    def warn_of_failures(self) -> None:
        self._log.warn(self.path)

    @cached_property
    def _log(self) -> CallLog:
        return CallLog()

    @cached_property
    def _public(self) -> dict[str, Any]:
        names = run_source(self.source, self.path)
        if "solve" in names:
            raise InputError("`solve` is the name of an exported program: rename yours", self.path)
        return {name: item for name, item in names.items() if not name.startswith("_")}


def function_names(source: str) -> list[str]:
    """Return the public names that a module's own `def` statements make."""
    functions = (s for s in ast.parse(source).body if isinstance(s, ast.FunctionDef))
    return [function.name for function in functions if not function.name.startswith("_")]


def run_source(source: str, path: str) -> dict[str, Any]:
    """Execute a user's file as a module, and return its globals. Raise InputError if it fails."""
    name = f"g3p_user_file_{get_ident()}"
    module = ModuleType(name)
    module.__file__ = path
    sys.modules[name] = module  # A dataclass looks its module up there.
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise InputError(f"SyntaxError: {error.msg}", path, error.lineno) from error
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == path]
        cause = f"{type(error).__name__}: {error}"
        if isinstance(error, ModuleNotFoundError) and _is_sibling_module(error.name, path):
            cause += ". Its folder is not searched: copy the code here, or add it to PYTHONPATH"
        raise InputError(cause, path, lines[-1] if lines else None) from error
    finally:
        sys.modules.pop(name, None)
    return vars(module)


def _is_sibling_module(module: str | None, path: str) -> bool:
    return Path(path).with_name(f"{module}.py").exists()


def _is_plain(value: Any) -> bool:
    if type(value) is dict:
        return all(map(_is_plain, value.items()))
    return all(map(_is_plain, value)) if type(value) in (list, tuple) else type(value) in SCALARS
