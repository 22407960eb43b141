"""What a sampler or a selector remembers, as JSON, so that a plug-in needs no code to be resumed.

None, booleans, floats, strings and small integers stand for themselves. Any other value becomes
`[tag, parts]`, where the parts are simpler values that it can be rebuilt from.
"""

import base64
import random
import sys
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import reduce
from importlib import import_module
from pathlib import Path
from types import MemberDescriptorType
from typing import Any, NamedTuple

import numpy as np

_MAX_JSON_INTEGER = 2**64
_FACTORIES = (None, int, float, list, dict, set)  # Of a defaultdict.


class UnsaveableError(Exception):
    """A strategy holds a value that cannot be saved. The message names the attribute."""


def snapshot(strategy: object) -> dict[str, Any]:
    """Return the strategy's attributes as JSON values, or raise UnsaveableError."""
    if not _is_plain(type(strategy)):
        raise UnsaveableError("it is not a plain Python object")
    saver, record = _Saver(type(strategy).__module__), {}
    for name, value in _attributes(strategy).items():
        try:
            record[name] = saver.save(value)
        except RecursionError:
            raise UnsaveableError(f"its attribute {name} contains itself") from None
        except UnsaveableError as error:
            raise UnsaveableError(f"its attribute {name} holds {error}") from None
    return record


def restore(strategy: object, record: dict[str, Any]) -> None:
    """Replace the strategy's attributes with those of a snapshot."""
    loader = _Loader(type(strategy).__module__)
    attributes = {name: loader.load(value) for name, value in record.items()}
    for name in _attributes(strategy).keys() - attributes.keys():
        object.__delattr__(strategy, name)
    _with_attributes(strategy, attributes)


class _Saver:
    """Encodes values. `home`, the strategy's module, is left unnamed: a plug-in file may move."""

    def __init__(self, home: str) -> None:
        self.home = home
        # Values are numbered as they are finished, so that one held twice is one again afterwards.
        # Keeping them stops their ids from being reused.
        self.seen: dict[int, tuple[int, object]] = {}
        self.arrays_by_base: dict[int, list[np.ndarray]] = {}

    def save(self, value: Any) -> Any:
        kind = type(value)
        if kind in (type(None), bool, float, str) or (
            kind is int and abs(value) < _MAX_JSON_INTEGER
        ):
            return value
        if id(value) in self.seen:
            return ["again", [self.seen[id(value)][0]]]
        tag, parts = self._take_apart(value)
        saved = [tag, [self.save(part) for part in parts]]
        self.seen[id(value)] = (len(self.seen), value)
        return saved

    def _take_apart(self, value: Any) -> tuple[str, list[Any]]:
        kind = type(value)
        if kind is np.ndarray:
            self._refuse_overlap(value)
        for tag, codec in _CODECS.items():
            if kind is codec.kind or (codec.kind is np.generic and isinstance(value, np.generic)):
                return tag, list(codec.parts(value))
        if isinstance(value, Enum):
            return "member", [*self._name(kind), value.value]
        if _is_plain(kind):
            return "object", [*self._name(kind), _attributes(value)]
        raise UnsaveableError(f"a {kind.__name__}")

    def _name(self, kind: type) -> tuple[str, str]:
        module = sys.modules.get(kind.__module__)
        found = reduce(
            lambda at, name: getattr(at, name, None), kind.__qualname__.split("."), module
        )
        if found is not kind:  # type: ignore[comparison-overlap]
            raise UnsaveableError(f"a {kind.__name__}, whose class is not at the top of a module")
        return "" if kind.__module__ == self.home else kind.__module__, kind.__qualname__

    def _refuse_overlap(self, array: np.ndarray) -> None:
        relatives = self.arrays_by_base.setdefault(
            id(array if array.base is None else array.base), []
        )
        if any(np.shares_memory(array, other) for other in relatives):
            raise UnsaveableError("a view of another array")
        relatives.append(array)


class _Loader:
    def __init__(self, home: str) -> None:
        self.home = home
        self.seen: list[object] = []

    def load(self, saved: Any) -> Any:
        if not isinstance(saved, list):
            return saved
        tag, parts = saved[0], [self.load(part) for part in saved[1]]
        if tag == "again":
            return self.seen[parts[0]]
        self.seen.append(self._rebuild(tag, parts))
        return self.seen[-1]

    def _rebuild(self, tag: str, parts: list[Any]) -> object:
        if tag in _CODECS:
            return _CODECS[tag].rebuild(*parts)
        module, name, content = parts
        try:
            kind: Any = reduce(getattr, name.split("."), import_module(module or self.home))
        except ImportError as error:
            raise ValueError(error) from None
        if tag == "member" and issubclass(kind, Enum):
            return kind(content)
        return _with_attributes(object.__new__(kind), content)


def _is_plain(kind: Any) -> bool:
    """Return whether all that its instances hold is in their attributes."""
    return kind.__new__ is object.__new__ and kind is not object


def _attributes(holder: object) -> dict[str, Any]:
    slots = {
        name: getattr(holder, name)
        for kind in type(holder).__mro__
        for name, member in vars(kind).items()
        if isinstance(member, MemberDescriptorType) and hasattr(holder, name)
    }
    return {**slots, **getattr(holder, "__dict__", {})}


def _with_attributes(holder: object, attributes: dict[str, Any]) -> object:
    for name, value in attributes.items():
        object.__setattr__(holder, name, value)  # A frozen dataclass refuses `setattr`.
    return holder


def _array_parts(array: Any) -> list[Any]:
    if array.dtype.kind not in "biufcSU":
        raise UnsaveableError(f"an array of {array.dtype.name}")
    order = "F" if array.flags.fnc else "C"  # It decides the order in which floats are summed.
    return [array.dtype.str, order, array.tobytes(order), *array.shape]


def _array(dtype: str, order: Any, content: bytes, *shape: int) -> Any:
    return np.frombuffer(content, dtype).reshape(shape, order=order).copy(order)


def _generator_parts(rng: Any) -> list[Any]:
    # `Generator.spawn` starts from the seed, not from the state.
    return [rng.bit_generator.state, getattr(rng.bit_generator._seed_seq, "state", {"entropy": 0})]


def _generator(state: dict[str, Any], seed: dict[str, Any]) -> np.random.Generator:
    kinds = {kind.__name__: kind for kind in np.random.BitGenerator.__subclasses__()}
    bits = kinds[state["bit_generator"]](np.random.SeedSequence(**seed))
    bits.state = state
    return np.random.Generator(bits)


def _random(*state: Any) -> random.Random:
    rng = random.Random()
    rng.setstate(state)
    return rng


def _flat_items(mapping: dict[Any, Any]) -> list[Any]:
    return [part for item in mapping.items() for part in item]


def _dict(*flat: Any) -> dict[Any, Any]:
    return dict(zip(flat[::2], flat[1::2], strict=True))


def _defaultdict_parts(mapping: defaultdict[Any, Any]) -> list[Any]:
    if mapping.default_factory not in _FACTORIES:
        raise UnsaveableError("a defaultdict with a function of its own")
    return [_FACTORIES.index(mapping.default_factory), *_flat_items(mapping)]


class _Codec(NamedTuple):
    kind: type
    parts: Callable[[Any], Any]
    rebuild: Callable[..., object]


_CODECS = {
    "list": _Codec(list, iter, lambda *items: list(items)),
    "tuple": _Codec(tuple, iter, lambda *items: items),
    "set": _Codec(set, iter, lambda *items: set(items)),
    "frozenset": _Codec(frozenset, iter, lambda *items: frozenset(items)),
    "deque": _Codec(deque, lambda d: [d.maxlen, *d], lambda limit, *items: deque(items, limit)),
    "dict": _Codec(dict, _flat_items, _dict),
    "ordered": _Codec(OrderedDict, _flat_items, lambda *flat: OrderedDict(_dict(*flat))),
    "counter": _Codec(Counter, _flat_items, lambda *flat: Counter(_dict(*flat))),
    "defaultdict": _Codec(
        defaultdict, _defaultdict_parts, lambda at, *flat: defaultdict(_FACTORIES[at], _dict(*flat))
    ),
    "int": _Codec(int, lambda number: [hex(number)], lambda digits: int(digits, 16)),
    "fraction": _Codec(Fraction, Fraction.as_integer_ratio, Fraction),
    "range": _Codec(range, lambda r: [r.start, r.stop, r.step], range),
    "bytes": _Codec(bytes, lambda content: [base64.b64encode(content).decode()], base64.b64decode),
    "path": _Codec(type(Path()), lambda path: [str(path)], Path),
    "array": _Codec(np.ndarray, _array_parts, _array),
    "scalar": _Codec(np.generic, lambda scalar: [np.asarray(scalar)], lambda array: array[()]),
    "generator": _Codec(np.random.Generator, _generator_parts, _generator),
    "random": _Codec(random.Random, random.Random.getstate, _random),
}
