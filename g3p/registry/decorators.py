"""The decorators that give a sampler or a selector its name."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from g3p.errors import InputError

Kind: TypeAlias = Literal["sampler", "selector"]
Class = TypeVar("Class", bound=type)

METHODS: dict[Kind, str] = {"sampler": "sample", "selector": "select"}
# The class of each built-in strategy, as text, so that a run imports only the two that it uses.
BUILT_IN: dict[Kind, dict[str, str]] = {
    "sampler": {
        "all": "g3p.sampling.all.All",
        "random": "g3p.sampling.random.Random",
        "informed": "g3p.sampling.informed.Informed",
        "adaptive": "g3p.sampling.adaptive.Adaptive",
        "rolling": "g3p.sampling.rolling.Rolling",
        "disjoint": "g3p.sampling.disjoint.Disjoint",
    },
    "selector": {
        "lexicase": "g3p.selection.lexicase.Lexicase",
        "epsilon-lexicase": "g3p.selection.epsilon_lexicase.EpsilonLexicase",
        "batch-lexicase": "g3p.selection.batch_lexicase.BatchLexicase",
        "weighted-lexicase": "g3p.selection.weighted_lexicase.WeightedLexicase",
        "dalex": "g3p.selection.dalex.Dalex",
        "plexicase": "g3p.selection.plexicase.Plexicase",
        "tournament": "g3p.selection.tournament.Tournament",
        "fitness-sharing": "g3p.selection.fitness_sharing.FitnessSharing",
        "proportionate": "g3p.selection.proportionate.Proportionate",
        "uniform": "g3p.selection.uniform.Uniform",
    },
}

_NAME = re.compile(r"\w[\w.+-]*")
_ATTRIBUTE = "__g3p_mark__"


class Mark(NamedTuple):
    kind: Kind
    name: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    @property
    def is_built_in(self) -> bool:
        return self.name in BUILT_IN[self.kind]


_BUILT_IN_MARKS = {
    path: Mark(kind, name) for kind, paths in BUILT_IN.items() for name, path in paths.items()
}
# The classes that this process's scripts, notebook cells and imports have decorated. As with any
# Python name, the latest definition wins. Built-ins and the classes of plug-in files are not here.
_declared: dict[Mark, type] = {}
# The module of the plug-in file that is being loaded, and its classes so far.
_loading: ContextVar[tuple[str, dict[Mark, type]] | None] = ContextVar("loading", default=None)


def sampler(name: str) -> Callable[[Class], Class]:
    """Name a class with `sample(context)`. Its dataclass fields are the options of its SPEC."""
    return decorator(Mark("sampler", name))


def selector(name: str) -> Callable[[Class], Class]:
    """Name a class with `select(errors, count, rng)`. Its dataclass fields are its options."""
    return decorator(Mark("selector", name))


def decorator(mark: Mark) -> Callable[[Class], Class]:
    if not isinstance(mark.name, str):
        raise InputError(f'the decorator needs a name, as in @g3p.{mark.kind}("my-{mark.kind}")')
    if not _NAME.fullmatch(mark.name):
        raise InputError(
            f"{mark.name!r} cannot name a {mark.kind}: use letters, digits, hyphens and underscores"
        )

    def decorate(cls: Class) -> Class:
        method = METHODS[mark.kind]
        if not isinstance(cls, type) or not callable(getattr(cls, method, None)):
            raise InputError(f"{mark} must be a class with a {method} method")
        if mark_of(cls) not in (None, mark):
            raise InputError(f"{cls.__name__} is already {mark_of(cls)}; make {mark} a subclass")
        if mark.is_built_in:
            raise InputError(f"{mark} is built in; give {cls.__name__} another name")
        _declare(mark, cls)
        setattr(cls, _ATTRIBUTE, mark)
        return cls

    return decorate


def _declare(mark: Mark, cls: type) -> None:
    module, classes = _loading.get() or (None, {})
    if cls.__module__ != module:
        _declared[mark] = cls
    elif classes.setdefault(mark, cls) is not cls:
        raise InputError(f"{mark} is defined twice")


def mark_of(cls: type) -> Mark | None:
    """The class's own mark. A subclass is another strategy, so it inherits none."""
    return vars(cls).get(_ATTRIBUTE) or _BUILT_IN_MARKS.get(f"{cls.__module__}.{cls.__qualname__}")


def declared() -> dict[Mark, type]:
    """The classes decorated in this process, outside g3p and plug-in files."""
    return dict(_declared)


@contextmanager
def collecting(module: str) -> Iterator[dict[Mark, type]]:
    """Gather the classes that one module decorates, and keep them from everyone else."""
    classes: dict[Mark, type] = {}
    token = _loading.set((module, classes))
    try:
        yield classes
    finally:
        _loading.reset(token)
