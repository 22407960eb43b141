import re
from pathlib import Path

import pytest

from g3p.errors import InputError
from g3p.grammar import limits, parse_grammar
from g3p.grammar.analysis import least_depths

PAGE = (Path(__file__).parents[2] / "docs" / "reference/bnf.md").read_text(encoding="utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)\n```", PAGE, re.DOTALL)[1]


@pytest.mark.filterwarnings("error")
def test_the_example_loads_and_has_the_stated_depth():
    depth = least_depths(parse_grammar(block("bnf")))[0]
    assert f"the grammar above has depth {depth}" in PAGE


def test_the_error_is_shown_as_it_is_printed():
    with pytest.raises(InputError) as caught:
        parse_grammar("<s> ::= res0 = <itn>\n<int> ::= 1", "typo.bnf")
    assert str(caught.value) == block("text")


@pytest.mark.parametrize("name", ["CHARACTERS", "RULES", "PRODUCTIONS", "TOKENS", "NAME_LENGTH"])
def test_each_limit_is_stated(name):
    assert f"| {getattr(limits, f'MAX_{name}'):,} |" in PAGE
