import enum
import json
import random
import threading
from collections import Counter, OrderedDict, defaultdict, deque
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from g3p.registry.strategy_state import UnsaveableError, restore, snapshot


class Holder:
    def __init__(self, **attributes):
        vars(self).update(attributes)


@dataclass(frozen=True, slots=True)
class Slotted:
    count: int


class Mode(enum.Enum):
    FAST = "fast"


def restored(**attributes):
    fresh = Holder(stale=1)
    restore(fresh, json.loads(json.dumps(snapshot(Holder(**attributes)))))
    assert vars(fresh).keys() == attributes.keys()
    return fresh


@pytest.mark.parametrize(
    "value",
    [
        [None, True, 1, 0.1, float("inf"), float("nan"), -0.0, "é", b"\xff", -(2**70)],
        ("list", ["again", [0]], ()),
        {3: {(1, 2): [4]}, "3": None},
        [{1, 2}, frozenset({3}), range(1, 9, 2), Fraction(1, 3), Path("a b")],
        [deque([1, 2], maxlen=2), Counter("aab"), OrderedDict(b=1), defaultdict(list, a=[1])],
        [np.float32(0.1), np.int64(3), np.bool_(True), np.float64(2), np.uint64(2**63)],
        [np.arange(6, dtype=np.int16).reshape(2, 3).T, np.empty((0, 0)), np.array(["a", "bc"])],
        [np.arange(9)[::2], np.array(4.0)],
        [Slotted(3), Mode.FAST],
    ],
)
def test_a_value_comes_back_with_its_type(value):
    assert repr(restored(value=value).value) == repr(value)


def test_a_huge_integer_comes_back():
    assert restored(bits=1 << 100_000).bits == 1 << 100_000


def test_what_was_one_object_is_one_again():
    counts = np.zeros(2)
    after = restored(first=[[1], (2,)], counts=counts, nested=Holder(history=[counts]))
    after.counts += 1
    assert after.nested.history[0].tolist() == [1, 1]


@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937, np.random.Philox])
def test_generators_go_on_where_they_were(bits):
    ours, pythons = np.random.Generator(bits(5)), random.Random(5)
    ours.random(3), pythons.gauss(0, 1)
    after = restored(ours=ours, pythons=pythons)
    assert (after.ours.random(), after.pythons.gauss(0, 1)) == (ours.random(), pythons.gauss(0, 1))


def test_what_cannot_come_back_the_same_is_refused():
    class Local:
        pass

    cycle, whole = [], np.arange(4)
    cycle.append(cycle)
    for value, cause in [
        (threading.Lock(), "holds a lock"),
        (lambda: 1, "holds a function"),
        (iter([1]), "holds a list_iterator"),
        (Local(), "holds a Local"),
        (np.array([None]), "holds an array of object"),
        ([whole, whole[1:]], "holds a view of another array"),
        (defaultdict(lambda: 1), "holds a defaultdict"),
        (cycle, "contains itself"),
    ]:
        with pytest.raises(UnsaveableError, match=f"its attribute memory {cause}"):
            snapshot(Holder(memory=value))
