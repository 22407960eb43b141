"""The checks that hold one execution to its limits."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np

from g3p.sandbox.python.limits import MAX_NESTING, LimitError, Limits

SCALARS = frozenset({int, float, bool, str, type(None)})
_VIEWS: tuple[type, ...] = (type({}.keys()), type({}.values()), type({}.items()))
CONTAINERS = frozenset({list, tuple, dict, *_VIEWS})
_PERCENT_FIELD = re.compile(r"%(?:\([^)]*\))?([-#0 +*.\d]*).?", re.DOTALL)


def count_items(value: Any, limit: float, *, data: bool = False) -> int:
    """Count a container's items at every level, a shared one as often as it appears.

    Counting stops once past `limit`, so a cyclic or exponential structure costs no more than that.
    With `data`, functions and iterators are refused: their text holds an address.
    """
    total = 0
    level = [value]
    for _ in range(MAX_NESTING):
        inner: list[Any] = []
        for container in level:
            total += len(container)
            if total > limit:
                return total
            items = [*container, *container.values()] if type(container) is dict else container
            if not SCALARS.issuperset(map(type, items)):
                inner += [item for item in items if type(item) in CONTAINERS]
                if data:
                    for item in items:
                        _require_data(item)
        if not inner:
            return total
        level = inner
    raise LimitError(f"containers are nested more than {MAX_NESTING} deep")


def plain_copy(value: Any, keep: tuple[Any, ...] = ()) -> Any:
    """Deep-copy a value into built-in types, so that no execution can affect the next one.

    The objects in `keep` are shared, not copied.
    """
    if type(value) in SCALARS or type(value) is range or any(value is kept for kept in keep):
        return value
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, dict):
        return {plain_copy(key, keep): plain_copy(item, keep) for key, item in value.items()}
    if not isinstance(value, list | tuple):
        raise TypeError(f"programs cannot hold a value of type {type(value).__name__}")
    flat = SCALARS.issuperset(map(type, value))
    items = value if flat else [plain_copy(item, keep) for item in value]
    return list(items) if isinstance(value, list) else tuple(items)


@cache
def renamed(base: type, name: str) -> Any:
    """Return a subclass that has the name of the Python type that it stands in for.

    An error that names a value's type then reads as it does outside the sandbox.
    """
    return type(name, (base,), {})


def _require_data(value: Any) -> None:
    if type(value) not in SCALARS and type(value) not in CONTAINERS and type(value) is not range:
        raise TypeError("a function or an iterator stands where a value is needed")


class Guards:
    """Counts an execution's loop iterations and checks its values. A check returns the value."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.largest = 2 ** (limits.integer_bits - 1) - 1
        self.smallest = -self.largest - 1
        self.reset()

    def reset(self) -> None:
        self.loops_left = self.limits.max_loops
        self.depth = self.calls = 0

    def tick(self) -> None:
        """Count one loop iteration, or one call that has been added to `calls`."""
        self.loops_left -= 1
        if self.loops_left < 0:
            counts = {
                "loop iterations": self.limits.max_loops + 1 - self.calls,
                "calls": self.calls,
            }
            counted = " and ".join(name for name, count in counts.items() if count > 0)
            raise LimitError(f"more than {self.limits.max_loops:,} {counted}")

    def loop(self, iterable: Iterable[Any]) -> Iterator[Any]:
        """Iterate, counting each item as an iteration. Like `for`, call `iter` at once."""
        return map(self._counted, iterable)

    def _counted(self, item: Any) -> Any:
        self.tick()
        return item

    def nested(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
        """Call something that may run the program's own code, and so may recurse."""
        self.depth += 1
        try:
            if self.depth > MAX_NESTING:
                raise LimitError(f"calls are nested more than {MAX_NESTING} deep")
            return function(*args, **keywords)
        finally:
            self.depth -= 1

    def overflow_error(self) -> LimitError:
        return LimitError(f"an integer needs more than {self.limits.integer_bits} bits")

    def check_length(self, length: int) -> None:
        if length > self.limits.max_length:
            raise LimitError(f"a string or list is longer than {self.limits.max_length:,}")

    def check(self, value: Any) -> Any:
        """Check an operand or a result against the limits on integer width and length.

        A container is measured at each use, because a list inside it may have grown meanwhile.
        """
        kind = type(value)
        if kind is int:
            if not self.smallest <= value <= self.largest:
                raise self.overflow_error()
        elif kind is str:
            self.check_length(len(value))
        elif kind in CONTAINERS:
            self.check_length(count_items(value, self.limits.max_length))
        elif kind in (complex, set, frozenset):
            raise TypeError(f"{kind.__name__} values are not available")
        return value

    def check_iterable(self, value: Any) -> Any:
        """Like `check`, for a value that a builtin may iterate over: a range's length counts."""
        if type(value) is range:
            self.check_length(len(value))
        return self.check(value)

    def check_data(self, value: Any) -> Any:
        """Like `check`, for what becomes text or an output: refuse functions and iterators."""
        _require_data(value)
        if type(value) in CONTAINERS:
            count_items(value, self.limits.max_length, data=True)
        return self.check(value)

    def check_format_spec(self, spec: str) -> str:
        """Check a format's width and precision before the text is allocated."""
        for number in re.findall(r"\d+", spec):
            self.check_length(int(number))
        return spec

    def check_percent_template(self, template: str) -> None:
        for spec in _PERCENT_FIELD.findall(template):
            if "*" in spec:
                raise TypeError("a * in a format is not available")
            self.check_format_spec(spec)


class Stream:
    """An iterator that a program holds: as lazy as Python's, but bounded, with checked items.

    Errors call it by `type_name`, or else by the name of the source's type.
    """

    def __init__(self, guards: Guards, source: Iterator[Any], type_name: str = "") -> None:
        self.__class__ = renamed(Stream, type_name or type(source).__name__)
        self._guards = guards
        self._source = source
        self._count = 0

    def __iter__(self) -> "Stream":
        return self

    def __next__(self) -> Any:
        item = self._guards.nested(next, self._source)
        self._count += 1
        self._guards.check_length(self._count)
        return self._guards.check(item)


class OwnFunction:
    """A program's `lambda` or `def`. Each call counts as a loop iteration."""

    def __init__(self, guards: Guards, function: Callable[..., Any]) -> None:
        self._guards = guards
        self._function = function

    def __call__(self, /, *args: Any, **keywords: Any) -> Any:
        self._guards.calls += 1
        self._guards.tick()
        return self._guards.check(self._guards.nested(self._function, *args, **keywords))


OwnFunction.__name__ = "function"  # What errors call it.
