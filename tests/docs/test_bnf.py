import re
import shlex
from pathlib import Path

import pytest

from g3p.errors import InputError
from g3p.grammar import parse_grammar
from g3p.grammar.analysis import least_depths
from g3p.grammar.checks import limits
from tests.docs.pages import blocks_in, read
from tests.engines import needs_native

PAGE = "reference/bnf.md"


@pytest.mark.filterwarnings("error")
def test_the_example_loads_and_has_the_stated_depth():
    depth = least_depths(parse_grammar(blocks_in(PAGE, "bnf")[0]))[0]
    assert f"first grammar has depth {depth}" in read(PAGE)


@pytest.mark.filterwarnings("error")
def test_the_extended_example_has_the_stated_rules():
    *names, last = [f"`<{r.name}>`" for r in parse_grammar(blocks_in(PAGE, "bnf")[1]).rules]
    assert f"the rules are {', '.join(names)} and a single {last}" in read(PAGE)


def test_the_error_is_shown_as_it_is_printed():
    with pytest.raises(InputError) as caught:
        parse_grammar("<s> ::= res0 = <itn>\n<int> ::= 1", "typo.bnf")
    assert str(caught.value) == blocks_in(PAGE, "text")[0].rstrip()


@pytest.mark.parametrize(
    "name",
    [
        "CHARACTERS",
        "RULES",
        "PRODUCTIONS",
        "TOKENS",
        "NAME_LENGTH",
        "PARAMETERS",
        "TOTAL_WEIGHT",
        "EXPANDED_CHARACTERS",
    ],
)
def test_each_limit_is_stated(name):
    assert f"| {getattr(limits, f'MAX_{name}'):,} |" in read(PAGE)


@needs_native
def test_the_guide_shows_what_the_commands_print(command):
    blocks = re.findall(
        r"```bnf\n# (\S+)\n(.*?)```\s+```sh\n(.*?)\n```\s+```text\n(.*?)```",
        read("guide/writing-grammars.md"),
        re.S,
    )
    assert len(blocks) == 2
    for name, text, line, shown in blocks:
        Path(name).write_text(f"# {name}\n{text}")
        out = command(*shlex.split(line)[1:]).out
        # The counts depend on how trees are grown.
        for part in re.sub(r"\d[\d,.]*(?=%| of | \w+ program)", "...", shown).split("..."):
            assert part.strip() in out
