from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Optional

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import g3p
from g3p.registry import Catalog, spec_of
from g3p.sampling.informed import Informed
from g3p.selection.tournament import Tournament

if TYPE_CHECKING:
    from decimal import Decimal


class Color(Enum):
    RED = 1
    BLUE = 2


@dataclass
class Everything:
    whole: int = 1
    real: float = 0.5
    flag: bool = False
    text: str = "a"
    maybe: Optional[int] = None  # noqa: UP045
    label: str | None = None
    mode: Literal["fast", "slow"] = "fast"
    color: Color = Color.RED
    share: Fraction = Fraction(1, 2)
    file: Path = Path("a.txt")
    loose: Any = 2.5
    unseen: Decimal = 3
    memory: list = field(default_factory=list, init=False)

    def select(self, errors, count, rng): ...


def everything(options=""):
    g3p.selector("everything")(Everything)
    return g3p.make_selector(f"everything:{options}")


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("whole=-3", -3),
        ("real=2", 2.0),
        ("real=1e-3", 0.001),
        ("flag=True", True),
        ("flag=false", False),
        ("text=12", "12"),
        ("text=a b=c:d", "a b=c:d"),
        ('text="a, \\"b\\""', 'a, "b"'),
        ("maybe=4", 4),
        ("maybe=None", None),
        ('label="none"', "none"),
        ("mode=slow", "slow"),
        ("color=blue", Color.BLUE),
        ("share=1/3", Fraction(1, 3)),
        ("file=my data/b.txt", Path("my data/b.txt")),
        ("loose=3", 3.0),
        ("unseen=4", 4),
    ],
)
def test_an_option_gets_the_type_of_its_annotation_and_survives_its_spec(option, value):
    made = everything(option)
    found = getattr(made, option.partition("=")[0])
    assert (found, type(found)) == (value, type(value))
    assert g3p.make_selector(spec_of(made)) == made


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.text(), st.none() | st.text(), st.floats(allow_nan=False))
def test_any_text_and_number_survive_a_spec(text, label, real):
    everything()
    made = Everything(text=text, label=label, real=real)
    assert g3p.make_selector(spec_of(made)) == made


def test_the_canonical_spec_has_every_option_however_they_were_given():
    canonical = "informed:rate=0.1,parent_rate=1,interval=10"
    assert spec_of(g3p.make_sampler(" informed : parent_rate = 1.0 , rate=.10, ")) == canonical
    assert spec_of(Informed(np.float64(0.1), 1, np.int64(10))) == canonical
    assert spec_of(g3p.make_sampler("informed")).startswith("informed:rate=auto,")
    assert spec_of(g3p.make_selector("lexicase")) == "lexicase"


def test_every_built_in_is_listed_with_a_summary_and_defaults_that_build_it():
    catalog = Catalog()
    entries = catalog.entries()
    assert [entry.kind for entry in entries] == ["sampler"] * 6 + ["selector"] * 12
    for kind, name, summary, options in entries:
        make = getattr(catalog, kind)
        settings = ",".join(f"{key}={default}" for key, default in options.items())
        assert make(f"{name}:{settings}") == make(name) == make(spec_of(make(name)))
        assert summary.endswith(".")


@pytest.mark.parametrize(
    ("kind", "spec", "message"),
    [
        ("selector", "lexicse", "no selector 'lexicse'. Did you mean lexicase?"),
        ("selector", "informed", "That is a sampler."),
        ("selector", "", "is not a SPEC"),
        ("selector", "tournament,size=3", "is not a SPEC"),
        ("selector", "tournament:3", "expected key=value at '3'"),
        ("selector", "tournament:size=", "expected key=value"),
        ("selector", "tournament:size=2,size=3", "gives size twice"),
        ("selector", "tournament:sise=3", "no option 'sise'. Did you mean size?"),
        ("selector", "tournament:size=2.5", "tournament: size must be a whole number, not '2.5'"),
        ("selector", "tournament:size=0", "size must be a whole number of at least 1, not 0"),
        ("selector", "tournament:size=1000000000", "size must be at most 10000"),
        ("selector", "lexicase:size=3", "It takes no options."),
        ("selector", "epsilon-lexicase:mode=dinamic", "Did you mean dynamic?"),
        ("selector", "dalex:pressure=nan", "pressure must be a number"),
        ("selector", "dalex:pressure=inf", "pressure must be a finite number"),
        ("selector", "plexicase:alpha=-1", "alpha must be a finite number of at least 0"),
        ("selector", "batch-lexicase:size=0", "size must be"),
        ("selector", None, "a SPEC or an object with a select method, not None"),
        ("sampler", "informed:parent-rate=1", "Did you mean parent_rate?"),
        ("sampler", "informed:solves=1", "no option 'solves'"),
        ("sampler", "informed:rate=5", "rate must be above 0 and at most 1, not 5"),
        ("sampler", "informed:rate=5%", "rate must be a number or auto or few or many, not '5%'"),
        ("sampler", "informed:parent_rate=0", "parent_rate must be above 0"),
        ("sampler", "informed:interval=0", "interval must be"),
        ("sampler", "adaptive:delta=-1", "delta must be a whole number of at least 0"),
        ("sampler", "rolling:step=0", "step must be"),
        ("sampler", "rolling:rate=0", "rate must be"),
        ("sampler", Tournament(), "an object with a sample method"),
    ],
)
def test_a_bad_spec_gets_an_error_that_names_the_cause(kind, spec, message):
    with pytest.raises(g3p.InputError, match=re.escape(message)):
        getattr(Catalog(), kind)(spec)


def test_an_object_is_copied_so_that_runs_share_no_memory():
    original = Everything(whole=5)
    copy = g3p.make_selector(original)
    copy.memory.append(1)
    assert (copy.whole, original.memory) == (5, [])


def test_a_class_stands_for_its_defaults():
    assert g3p.make_selector(Tournament) == Tournament(7)


def test_a_subclass_has_its_bases_options_but_not_its_name():
    @dataclass
    class Mine(Informed):
        extra: int = 1

    assert spec_of(Mine()).startswith("Mine:rate=auto,")
    g3p.sampler("mine")(Mine)
    assert g3p.make_sampler("mine:rate=0.5,extra=2") == Mine(rate=0.5, extra=2)
