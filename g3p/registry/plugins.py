"""Loading plug-ins: Python files, and the entry points of installed packages."""

import os
import sys
import warnings
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING
from zlib import crc32

from g3p._core.textfiles import read_text
from g3p._core.user_code import USER_ERRORS, locate_error
from g3p.errors import G3PWarning, InputError, located
from g3p.registry.decorators import Kind, StrategyId, collecting, declared, decorator, id_of

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint


def load_file(path: Path) -> dict[StrategyId, type]:
    """Run a plug-in file afresh, and return the classes that it decorates."""
    source = read_text(path)
    # Files may share a name with each other, or with a module such as `random`.
    module = ModuleType(f"g3p_plugin_{crc32(os.fsencode(path.resolve())):08x}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses and annotations look for it there.
    try:
        with collecting(module.__name__) as classes:
            exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except USER_ERRORS as error:
        sys.modules.pop(module.__name__, None)
        failure = locate_error("the plug-in failed to load", error, str(path))
        cause = failure.cause + _help_with_import(error, path)
        raise InputError(cause, failure.path, failure.line) from error
    if not classes and not decorated_classes(module):
        advice = 'no class here has @g3p.selector("name") or another of g3p\'s decorators'
        warnings.warn(located(advice, path), G3PWarning, stacklevel=2)
    return classes


def _help_with_import(error: BaseException, path: Path) -> str:
    if isinstance(error, ModuleNotFoundError) and (path.parent / f"{error.name}.py").is_file():
        return f". To import the {error.name}.py beside it, put their folder on PYTHONPATH."
    return ""


def decorated_classes(module: ModuleType) -> dict[StrategyId, type]:
    classes = [value for value in vars(module).values() if isinstance(value, type)]
    return {strategy_id: cls for cls in classes if (strategy_id := id_of(cls))}


def find_entry_points(kind: Kind) -> dict[str, list["EntryPoint"]]:
    """Return what installed packages offer, by name. This reads every package's metadata."""
    from importlib.metadata import entry_points

    found: dict[str, list[EntryPoint]] = {}
    for point in entry_points(group=f"g3p.{kind}s"):
        found.setdefault(point.name, []).append(point)
    return found


def load_entry_point(strategy_id: StrategyId, points: list["EntryPoint"]) -> type:
    """Return the class behind an entry point, which names the class itself or its module."""
    targets = " and ".join(sorted({point.value for point in points}))
    if strategy_id.is_reserved:
        raise InputError(
            f"{strategy_id} is built in, so the entry point for {targets} needs another name"
        )
    if any(point.value != points[0].value for point in points):
        raise InputError(f"{strategy_id} is offered by more than one installed package: {targets}")
    try:
        target: type | ModuleType = points[0].load()
    except USER_ERRORS as error:
        raise locate_error(
            f"{strategy_id} ({targets}) failed to load", error, _file_run(error)
        ) from error
    if not isinstance(target, ModuleType):
        return decorator(strategy_id)(target)
    if strategy_id not in declared():
        raise InputError(
            f"the entry point for {strategy_id} names {targets}, which does not define it"
        )
    return declared()[strategy_id]


def _file_run(error: BaseException) -> str | None:
    """Return the file of the outermost module whose import raised the error."""
    traceback = error.__traceback__
    while traceback and traceback.tb_frame.f_code.co_name != "<module>":
        traceback = traceback.tb_next
    return traceback.tb_frame.f_code.co_filename if traceback else None
