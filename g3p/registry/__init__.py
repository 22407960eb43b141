"""Finding samplers and selectors by name, building them from SPECs, and checking their results."""

from g3p.registry.catalog import Catalog, Entry, make_sampler, make_selector
from g3p.registry.checks import checked_cases, checked_cost, checked_parents
from g3p.registry.decorators import sampler, selector
from g3p.registry.specs import spec_of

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
