"""The files that a run reads besides its problem's: helpers, an evaluator, seeds and plug-ins."""

from functools import cached_property
from typing import TYPE_CHECKING

from g3p._core.textfiles import read_text
from g3p.sandbox.helpers import Helpers
from g3p.settings.converters import file_and_function
from g3p.settings.schema import Settings

if TYPE_CHECKING:
    from g3p.languages.custom import ErrorFunction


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

    @cached_property
    def evaluator(self) -> "ErrorFunction":
        from g3p.languages.custom import load_evaluator

        given = self._settings.evaluator
        if not isinstance(given, str):
            return given  # type: ignore[no-any-return]
        path, name = file_and_function(given)
        return load_evaluator(self.text(path), path, name)

    @property
    def seeds(self) -> dict[str, str]:
        """The programs to start from, by path."""
        return {path: self.text(path) for path in self._settings.start_from}
