"""Pure-Python versions of the C primitives that the compiled loops use.

This module is never compiled. Compiled code gets `intrinsics.pxd` in its place, where a view is a
bare pointer: whoever keeps a view must keep its array too.
"""

from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

View: TypeAlias = memoryview
FloatView: TypeAlias = "memoryview[float]"
# `copy_short` may read and write this many bytes beyond the ones asked for.
SLACK = 16


def uint8s(array: NDArray[Any]) -> View:
    return array.data


int16s = int32s = int64s = uint64s = uint8s


def float64s(array: NDArray[Any]) -> FloatView:
    return cast(FloatView, array.data)


def copy_bytes(target: View, at: int, source: View, start: int, count: int) -> None:
    target[at : at + count] = source[start : start + count]


copy_short = copy_bytes


def copy_int32s(target: View, at: int, source: View, start: int, count: int, added: int) -> None:
    """Copy `count` integers, adding `added` to each."""
    np.asarray(target)[at : at + count] = np.asarray(source)[start : start + count] + added


copy_int16s = copy_int32s


def find_any(source: View, at: int, wanted: View) -> int:
    """Return the position of the next byte that is in `wanted`. Both views end with a zero."""
    wanted_bytes = bytes(wanted)
    while source[at] not in wanted_bytes:
        at += 1
    return at


def fetch_bytes(source: View, start: int, stop: int) -> None:
    """Prefetch those items into the processor's cache, if compiled."""


fetch_int16s = fetch_int32s = fetch_bytes


def release_gil() -> Any:
    """Let other threads run until `acquire_gil`, if compiled. No object may be touched between."""


def acquire_gil(released: Any) -> None:
    """Take the GIL back, given what `release_gil` returned."""
