"""Strategies, which are samplers, selectors and operators: finding, building and calling them."""

from g3p.registry.catalog import Catalog, Entry, make_sampler, make_selector
from g3p.registry.checks import checked_cases, checked_cost, checked_parents, checked_tree
from g3p.registry.decorators import initializer, sampler, selector, variation
from g3p.registry.specs import spec_of

__all__ = [
    "Catalog",
    "Entry",
    "checked_cases",
    "checked_cost",
    "checked_parents",
    "checked_tree",
    "initializer",
    "make_sampler",
    "make_selector",
    "sampler",
    "selector",
    "spec_of",
    "variation",
]
