"""What a run takes from the user besides its problem: helpers, functions, seeds and strategies."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from g3p._core.textfiles import read_text
from g3p.errors import InputError, did_you_mean
from g3p.registry import Catalog
from g3p.registry.decorators import BUILT_IN_OPERATORS, Kind
from g3p.sandbox.helpers import Helpers, function_names, run_source
from g3p.settings.converters import file_and_function
from g3p.settings.schema import Settings

_DEFAULT_FUNCTION = "errors"
_PARAMETERS = {"evaluator": "program, cases", "errors": "output, expected"}


class UserFiles:
    """Reads each file once, so that the run folder's copy is what ran, even from a pipe."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._texts: dict[str, str] = {}

    def text(self, path: str) -> str:
        if path not in self._texts:
            self._texts[path] = read_text(path)
        return self._texts[path]

    @cached_property
    def helpers(self) -> Helpers:
        path = self._settings.helpers
        return Helpers() if path is None else Helpers(self.text(path), path)

    def function(self, setting: str) -> Callable[..., Any]:
        """Return the function that `evaluator` or `errors` gives or names."""
        given: str | Callable[..., Any] = getattr(self._settings, setting)
        if not isinstance(given, str):
            return given
        path, name = file_and_function(given)
        names = run_source(self.text(path), path)
        functions = {key: item for key, item in names.items() if callable(item)}
        own = [key for key in function_names(self.text(path)) if key in functions]
        name = name or (own[0] if setting == "errors" and len(own) == 1 else _DEFAULT_FUNCTION)
        if name not in functions:
            hint = did_you_mean(name, functions) or " Name another as F.py:FUNCTION."
            owner = "evaluator" if setting == "evaluator" else "file"
            raise InputError(
                f"the {owner} has no function {name}({_PARAMETERS[setting]}).{hint}", path
            )
        function: Callable[..., Any] = functions[name]
        return function

    @property
    def seeds(self) -> dict[str, str]:
        """The programs to start from, by path."""
        return {path: self.text(path) for path in self._settings.start_from}

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(self._settings.plugins)

    @cached_property
    def operators(self) -> dict[Kind, object]:
        """The user's own variation and initializer, if any."""
        given = {kind: getattr(self._settings, kind) for kind in BUILT_IN_OPERATORS}
        return {
            kind: self.catalog.make(kind, spec)
            for kind, spec in given.items()
            if spec not in BUILT_IN_OPERATORS[kind]
        }
