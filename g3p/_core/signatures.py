"""Functions whose signature is spelled out for editors, apart from the code that runs."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Declaration = TypeVar("Declaration", bound=Callable[..., Any])


def implemented_by(function: Callable[..., Any]) -> Callable[[Declaration], Declaration]:
    """Keep the decorated signature and docstring, and send each call, as made, to `function`.

    So `function` can tell a keyword that was left out from one that was given its default value.
    A config file or a preset may replace only the first.
    """

    def decorate(declaration: Declaration) -> Declaration:
        @wraps(declaration)
        def call(*arguments: Any, **keywords: Any) -> Any:
            return function(*arguments, **keywords)

        function.__qualname__ = declaration.__qualname__  # A TypeError shows this name.
        return cast(Declaration, call)

    return decorate
