"""What many programs gave on many cases, with each distinct answer stored once.

A population is mostly near-clones, so it gives few distinct answers. An answer is kept as its
key: the case's number and the outputs, as `marshal` writes them. The native engine writes the same
bytes, so answers from either engine compare equal.
"""

import marshal
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Indices

Answer: TypeAlias = tuple[Any, ...] | None  # One execution's outputs, or None if it failed.

_MARSHAL_VERSION = 2  # The last without back references, so equal values give equal bytes.
_MARSHALED_TUPLE = b"("


def key_of(case: int, answer: Answer) -> bytes:
    try:
        return marshal.dumps((case, *(answer or ())), _MARSHAL_VERSION)
    except ValueError:
        return _pickled((case, *(answer or ())))


def read_key(key: bytes) -> tuple[int, Answer]:
    """Return the case and a fresh copy of the answer."""
    if key.startswith(_MARSHALED_TUPLE):
        values = marshal.loads(key)
    else:
        import pickle

        values = pickle.loads(key)
    return values[0], values[1:] or None


def _pickled(values: tuple[Any, ...]) -> bytes:
    """Write what `marshal` cannot: a range, or a dictionary's view, which becomes a list."""
    import io
    import pickle
    from collections.abc import MappingView

    class Pickler(pickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            return (list, ([*value],)) if isinstance(value, MappingView) else NotImplemented  # type: ignore[misc]

    content = io.BytesIO()
    pickler = Pickler(content)
    pickler.fast = True  # No back references.
    pickler.dump(values)
    return content.getvalue()


class Keys(dict[bytes, int]):
    """Numbers keys in the order of their first appearance."""

    def labels(self, keys: Iterable[bytes]) -> list[int]:
        return [self.setdefault(key, len(self)) for key in keys]


class OutputMatrix(Sequence[list[Answer]]):
    """`outputs[row][column]` is a tuple of outputs, or None if that execution failed."""

    def __init__(self, labels: Indices, keys: list[bytes]) -> None:
        # `keys[labels[row, column]]`. The keys are distinct, but their order depends on threads.
        self.labels, self.keys = labels, keys

    def __len__(self) -> int:
        return len(self.labels)

    @overload
    def __getitem__(self, row: int) -> list[Answer]: ...
    @overload
    def __getitem__(self, row: slice) -> list[list[Answer]]: ...
    def __getitem__(self, row: int | slice) -> list[Answer] | list[list[Answer]]:
        return self._rows[row]

    @cached_property
    def counts(self) -> Indices:
        """Shape (rows, columns): how many rows, this one included, gave that answer there."""
        return np.bincount(self.labels.ravel())[self.labels]

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        """Shape (rows, columns): whether the execution failed."""
        length = len(key_of(0, None))
        return np.array([len(key) == length for key in self.keys], bool)[self.labels]

    @cached_property
    def _rows(self) -> list[list[Answer]]:
        answers = np.fromiter((read_key(key)[1] for key in self.keys), object, len(self.keys))
        rows: list[list[Answer]] = answers[self.labels].tolist()
        return rows
