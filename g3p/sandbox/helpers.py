"""A user's own functions and constants, from a Python file. The file is trusted code."""

import ast
import sys
import traceback
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from threading import get_ident
from types import ModuleType
from typing import Any

from g3p._core.textfiles import read_text
from g3p.errors import InputError
from g3p.sandbox.python.guards import SCALARS, plain_copy
from g3p.sandbox.python.library import Function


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
        names = [s.name for s in ast.parse(self.source).body if isinstance(s, ast.FunctionDef)]
        return [name for name in self.callables if name in names]

    @property
    def functions(self) -> dict[str, Function]:
        """The callables as programs get them: wrapped to return a plain copy of their result."""
        return {name: partial(_call, item) for name, item in self.callables.items()}

    @property
    def constants(self) -> dict[str, Any]:
        return {name: item for name, item in self._public.items() if _is_plain(item)}

    @cached_property
    def _public(self) -> dict[str, Any]:
        names = run_source(self.source, self.path)
        if "solve" in names:
            raise InputError("`solve` is the name of an exported program: rename yours", self.path)
        return {name: item for name, item in names.items() if not name.startswith("_")}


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


def _call(function: Function, /, *args: Any, **keywords: Any) -> Any:
    return plain_copy(function(*args, **keywords), keep=args)
