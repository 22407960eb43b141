"""The decorators that give a sampler, a selector or an operator on trees its name."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from g3p.errors import InputError

Kind: TypeAlias = Literal["sampler", "selector", "variation", "initializer"]
Class = TypeVar("Class", bound=type)

METHODS: dict[Kind, str] = {
    "sampler": "sample",
    "selector": "select",
    "variation": "vary",
    "initializer": "create",
}
# The built-in operators are compiled into the representation, so they have a name but no class.
BUILT_IN_OPERATORS: dict[Kind, tuple[str, ...]] = {
    "variation": ("subtree",),
    "initializer": ("pi-grow", "grow"),
}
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
        "nsga2": "g3p.selection.nsga2.Nsga2",
        "novelty-lexicase": "g3p.selection.novelty_lexicase.NoveltyLexicase",
    },
}
# These were free in a release, so a user's own strategy may have the name, and then comes first.
_ADDED_LATER = ("nsga2", "novelty-lexicase")

_NAME = re.compile(r"\w[\w.+-]*")
_ATTRIBUTE = "__g3p_strategy__"


class StrategyId(NamedTuple):
    """What identifies a strategy: a sampler and a selector may share a name."""

    kind: Kind
    name: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    @property
    def is_reserved(self) -> bool:
        """Whether only a built-in may have this name."""
        names = BUILT_IN.get(self.kind) or BUILT_IN_OPERATORS[self.kind]
        return self.name in names and self.name not in _ADDED_LATER


_BUILT_IN_IDS = {
    path: StrategyId(kind, name) for kind, paths in BUILT_IN.items() for name, path in paths.items()
}
# The classes that this process's scripts, notebook cells and imports have decorated. As with any
# Python name, the latest definition wins. Built-ins and the classes of plug-in files are not here.
_declared: dict[StrategyId, type] = {}
# The module of the plug-in file that is being loaded, and its classes so far.
_loading: ContextVar[tuple[str, dict[StrategyId, type]] | None] = ContextVar(
    "loading", default=None
)


def sampler(name: str) -> Callable[[Class], Class]:
    """Return a decorator that registers a class with `sample(context)` as a sampler.

    The class's dataclass fields are the options of its SPEC.

    Args:
        name: What a SPEC calls it: letters, digits, hyphens and underscores.

    Example:
        >>> import g3p
        >>> from dataclasses import dataclass
        >>> @g3p.sampler("first-cases")
        ... @dataclass
        ... class FirstCases:
        ...     count: int = 10
        ...     def sample(self, context):
        ...         return list(range(self.count))
        >>> g3p.run("gcd", sampler="first-cases:count=3", population=20, generations=2).executions
        120
    """
    return decorator(StrategyId("sampler", name))


def selector(name: str) -> Callable[[Class], Class]:
    """Return a decorator that registers a class with `select(errors, count, rng)` as a selector.

    The class's dataclass fields are the options of its SPEC. If `select` also has a parameter named
    `context`, that gets a `g3p.Context`.

    Args:
        name: What a SPEC calls it: letters, digits, hyphens and underscores.

    Example:
        >>> import g3p
        >>> from dataclasses import dataclass
        >>> @g3p.selector("top")
        ... @dataclass
        ... class Top:
        ...     size: int = 5
        ...     def select(self, errors, count, rng):
        ...         return rng.choice(errors.sum(axis=1).argsort()[: self.size], count)
        >>> g3p.run("gcd", selector="top:size=3", population=20, generations=2).selector
        'top:size=3'
    """
    return decorator(StrategyId("selector", name))


def variation(name: str) -> Callable[[Class], Class]:
    """Return a decorator that registers a class with `vary(parent, mate, rng)` as a variation.

    The method gets two `g3p.Tree`s and returns one child. It takes the place of both crossover and
    mutation. The class's dataclass fields are the options of its SPEC.

    Args:
        name: What a SPEC calls it: letters, digits, hyphens and underscores.

    Example:
        >>> import g3p
        >>> @g3p.variation("graft")
        ... class Graft:
        ...     def vary(self, parent, mate, rng):
        ...         node = rng.choice(parent.nodes())
        ...         return parent.replace(node, rng.choice(mate.nodes(node.symbol) or [node]))
        >>> g3p.run("gcd", variation="graft", population=20, generations=2).generations
        2
    """
    return decorator(StrategyId("variation", name))


def initializer(name: str) -> Callable[[Class], Class]:
    """Return a decorator that registers a class with `create(grammar, rng)` as an initializer.

    The method returns one `g3p.Tree`, which it makes with `grammar.grow`, `grammar.build` or
    `grammar.parse`. The class's dataclass fields are the options of its SPEC.

    Args:
        name: What a SPEC calls it: letters, digits, hyphens and underscores.

    Example:
        >>> import g3p
        >>> @g3p.initializer("smaller-of-two")
        ... class SmallerOfTwo:
        ...     def create(self, grammar, rng):
        ...         return min(grammar.grow(rng), grammar.grow(rng), key=lambda tree: tree.size)
        >>> g3p.run("gcd", initializer="smaller-of-two", population=20, generations=2).generations
        2
    """
    return decorator(StrategyId("initializer", name))


def decorator(strategy_id: StrategyId) -> Callable[[Class], Class]:
    if not isinstance(strategy_id.name, str):
        raise InputError(
            f'the decorator needs a name, as in @g3p.{strategy_id.kind}("my-{strategy_id.kind}")'
        )
    if not _NAME.fullmatch(strategy_id.name):
        raise InputError(
            f"{strategy_id.name!r} cannot name a {strategy_id.kind}: "
            "use letters, digits, hyphens and underscores"
        )

    def decorate(cls: Class) -> Class:
        method = METHODS[strategy_id.kind]
        if not isinstance(cls, type) or not callable(getattr(cls, method, None)):
            raise InputError(f"{strategy_id} must be a class with a {method} method")
        if id_of(cls) not in (None, strategy_id):
            raise InputError(
                f"{cls.__name__} is already {id_of(cls)}; make {strategy_id} a subclass"
            )
        if strategy_id.is_reserved:
            raise InputError(f"{strategy_id} is built in; give {cls.__name__} another name")
        _declare(strategy_id, cls)
        setattr(cls, _ATTRIBUTE, strategy_id)
        return cls

    return decorate


def _declare(strategy_id: StrategyId, cls: type) -> None:
    module, classes = _loading.get() or (None, {})
    if cls.__module__ != module:
        _declared[strategy_id] = cls
    elif classes.setdefault(strategy_id, cls) is not cls:
        raise InputError(f"{strategy_id} is defined twice")


def id_of(cls: type) -> StrategyId | None:
    """Return the class's kind and name. A subclass is another strategy, and inherits neither."""
    return vars(cls).get(_ATTRIBUTE) or _BUILT_IN_IDS.get(_path_of(cls))


def is_built_in(cls: type) -> bool:
    return _path_of(cls) in _BUILT_IN_IDS


def _path_of(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def declared() -> dict[StrategyId, type]:
    """Return the classes decorated in this process, outside g3p and plug-in files."""
    return dict(_declared)


@contextmanager
def collecting(module: str) -> Iterator[dict[StrategyId, type]]:
    """Collect the classes that a plug-in file decorates, instead of declaring them globally."""
    classes: dict[StrategyId, type] = {}
    token = _loading.set((module, classes))
    try:
        yield classes
    finally:
        _loading.reset(token)
