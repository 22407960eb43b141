"""Every built-in sampler and selector documents its options, and has an example."""

import inspect
import re

import pytest

from g3p import make_sampler, make_selector
from g3p.registry.decorators import BUILT_IN
from g3p.registry.options import options_of

CLASSES = [type(make_sampler(name)) for name in BUILT_IN["sampler"]]
CLASSES += [type(make_selector(name)) for name in BUILT_IN["selector"]]


@pytest.mark.parametrize("cls", CLASSES)
def test_the_docstring_lists_exactly_the_options(cls):
    arguments = inspect.getdoc(cls).partition("Args:")[2].partition("Example:")[0]
    assert re.findall(r"^    (\w+):", arguments, re.MULTILINE) == list(options_of(cls))
    assert ">>> " in cls.__doc__
