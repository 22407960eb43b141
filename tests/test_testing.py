from dataclasses import dataclass
from itertools import count as counter

import numpy as np
import pytest

from g3p.registry.decorators import BUILT_IN
from g3p.testing import check_sampler, check_selector


@pytest.mark.parametrize(
    "spec", [*BUILT_IN["selector"], "epsilon-lexicase:mode=static", "epsilon-lexicase:mode=dynamic"]
)
@pytest.mark.filterwarnings("error")
def test_every_built_in_selector_keeps_the_contract(spec):
    check_selector(spec)


@pytest.mark.parametrize("spec", [*BUILT_IN["sampler"], "informed:parent_rate=1,interval=7"])
@pytest.mark.filterwarnings("error")
def test_every_built_in_sampler_keeps_the_contract(spec):
    check_sampler(spec, case_counts=(1, 23))


class OwnGenerator:
    def select(self, errors, count, rng):
        return np.random.default_rng().integers(len(errors), size=count)


class Sorts:
    def select(self, errors, count, rng):
        errors.sort(axis=0)
        return [0] * count


class Truncates:
    def select(self, errors, count, rng):
        return errors.sum(axis=1).argsort()[:count]


class NeedsTwoCases:
    def select(self, errors, count, rng):
        return [errors[:, 1].argmin()] * count


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        (OwnGenerator(), "OwnGenerator gives different results for the same seed"),
        (Sorts(), "read-only"),
        (Truncates(), "30 parents instead of 61"),
        (NeedsTwoCases(), r"IndexError.*from one case"),
    ],
)
def test_a_bad_selector_is_rejected(selector, message):
    with pytest.raises(AssertionError, match=message):
        check_selector(selector)


class Repeats:
    def sample(self, context):
        return context.rng.integers(context.case_count, size=10)


class NeverResets:
    turn = 0

    def sample(self, context):
        self.turn += 1
        return [self.turn]


class HidesItsMemory:
    def __init__(self):
        self.turns = counter()

    def sample(self, context):
        return [next(self.turns)]


class RemembersElsewhere:
    def sample(self, context, turns={}):  # noqa: B006
        turns[self] = turns.get(self, 0) + 1 if context.generation else 0
        return [turns[self]]


@dataclass
class GrowsItsOption:
    size: int = 1

    def sample(self, context):
        self.size += 1
        return np.arange(self.size)


class UnderstatesItsCost:
    def sample(self, context):
        context.evaluate(np.arange(context.population_size // 2), np.arange(context.case_count))
        return [0]

    def cost(self, case_count, population_size):
        return population_size


@pytest.mark.parametrize(
    ("sampler", "message"),
    [
        (Repeats, "more than once"),
        (NeverResets, "reset its memory at generation 0"),
        (HidesItsMemory, "cannot be saved in a checkpoint"),
        (RemembersElsewhere, "different results after a resume"),
        (GrowsItsOption, "changes its options as it runs"),
        (UnderstatesItsCost, "states a cost of 40 a generation, but spends 4020"),
    ],
)
def test_a_bad_sampler_is_rejected(sampler, message):
    with pytest.raises(AssertionError, match=message):
        check_sampler(sampler)
