"""Finding samplers and selectors by name, building them from SPECs, and checking their results."""

from g3p.strategies.catalog import Catalog, Entry, make_sampler, make_selector
from g3p.strategies.checks import checked_cases, checked_cost, checked_parents
from g3p.strategies.marks import sampler, selector
from g3p.strategies.specs import spec_of

__all__ = [
    "Catalog",
    "Entry",
    "checked_cases",
    "checked_cost",
    "checked_parents",
    "make_sampler",
    "make_selector",
    "sampler",
    "selector",
    "spec_of",
]
