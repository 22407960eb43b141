import ast
import io
import random
import tokenize
from itertools import product
from pathlib import Path

import pytest
from lark import Lark

from g3p.errors import InputError
from g3p.grammar import load_grammar, parse_grammar, try_parse_grammar
from g3p.trees import TreeOptions
from g3p.trees.forest import build_forest
from g3p.trees.operators.grow import Grower
from g3p.trees.parsing import MAX_CHARACTERS, parse_program
from g3p.trees.rendering import Renderer
from tests.shared import SHARED, needs_shared

FILES = [
    *sorted((Path(__file__).parents[2] / "grammars").glob("*.bnf")),
    *sorted(SHARED.glob("**/*.*bnf")),
]
BLOCKS = parse_grammar("""
<code> ::= <line> | <line>{::}<code>
<line> ::= res0 = <e> | if <e> < <e>:{:<code>:}
<e>    ::= in0 | 1 | max(<e>, <e>)
""")
GUARDED = parse_grammar(r"""
<code> ::= <code><line>'\n' | <line>'\n'
<line> ::= x = 1
  | 'loopBreak% = 0\nfor forCounter% in x:{:\n'<code>'\nif stop.value:{:\nbreak\n:}:}'
""")


def rendered(grammar, forest):
    texts = Renderer(grammar).render(forest).texts
    return [texts[number] for number in range(len(texts))]


def parsed(grammar, text, python=False):
    """The text and the depth of the tree that is found."""
    forest = build_forest(grammar, [parse_program(grammar, text, "seed.py", python)])
    return rendered(grammar, forest)[0], forest.depths()[0]


def assert_round_trips(grammar, count, **options):
    forest = Grower(grammar, TreeOptions(**options)).grow(count, 1)
    for text, depth in dict(zip(rendered(grammar, forest), forest.depths(), strict=True)).items():
        again, least = parsed(grammar, text)
        assert again == text
        assert least <= depth


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_sampled_programs_parse_to_trees_that_render_the_same(path):
    assert_round_trips(load_grammar(path), 2, min_init_depth=10)


@pytest.mark.parametrize(
    "text",
    [
        "<r> ::= <r> and <r> | b | <r>",
        "<s> ::= '' | <s><s> | (<s>)",
        r"<s> ::= '' | x\n<s> | if a:{:\n<s>:}\n<s>",
        "<s> ::= x | <s> {::} <s> | if a: {: <s> :} else: {: <s> :}",
        r"<s> ::= x | <s>{::}<s> | 'if a:\n    y'{::}<s>",
        "<s> ::= x | f(){{:<s>:}} | {:<s>:}",
        """<s> ::= x = "'"<c><c>"'" | if a:{:<s>:}\n<c> ::= '{:' | ':}' | '\\\\\\n' | '  ' | '#'""",
        r"""<s> ::= é | <s>'"/\\'<s> | λ\t<s> | '%ignore' | [a-z]*""",
    ],
)
def test_cycles_empty_alternatives_literals_and_odd_indentation_round_trip(text):
    assert_round_trips(parse_grammar(text), 10, max_init_depth=6)


def least_depths_by_enumeration(grammar, longest):
    """For each short text of the start rule, the first depth at which it appears."""
    texts, found = [set() for _ in grammar.rules], {}
    for depth in range(2, 20):
        deeper = [set() for _ in grammar.rules]
        for production in grammar.productions:
            choices = [[p] if isinstance(p, str) else texts[p] for p in production.parts]
            joined = map("".join, product(*choices))
            deeper[production.rule] |= {text for text in joined if len(text) <= longest}
        texts = deeper
        found = dict.fromkeys(texts[0], depth) | found
    return found


def test_the_tree_is_the_shallowest_and_other_texts_are_refused():
    rng, tried = random.Random(1), 0
    while tried < 12:
        symbols = ["<s>", "<t>", "a", "b", "''"]
        bodies = ["".join(rng.choices(symbols, k=rng.randint(1, 3))) for _ in range(6)]
        bnf = f"<s> ::= {'|'.join(bodies[:3])}\n<t> ::= {'|'.join(bodies[3:])}"
        if grammar := try_parse_grammar(bnf).grammar:
            tried += 1
            depths = least_depths_by_enumeration(grammar, 4)
            for text in ("", "a", "ab", "bba", "aaaa", "abab"):
                if text in depths:
                    assert parsed(grammar, text) == (text, depths[text]), bnf
                else:
                    with pytest.raises(InputError):
                        parse_program(grammar, text, "seed.py")


@pytest.mark.parametrize(
    "text",
    [
        "if 1 < in0:\n    res0 = 1\nres0 = in0",
        "if 1 < in0:\n    res0 = 1\nres0 = in0\n",
        "\nif 1 < in0:\n    res0 = 1\n\nres0 = in0\n\n",
        "if 1 < in0:{:res0 = 1:}{::}res0 = in0",
    ],
)
def test_blank_lines_and_raw_markers_give_the_same_tree(text):
    assert parse_program(BLOCKS, text, "seed.py") == [1, 3, 5, 4, 0, 2, 5, 0, 2, 4]


@pytest.mark.parametrize("alternative", ["a", r"a\n"])
@pytest.mark.parametrize("text", ["a", "a\n"])
def test_a_final_newline_is_optional_without_markers_too(alternative, text):
    assert parse_program(parse_grammar(f"<s> ::= b | {alternative}"), text, "seed.py") == [1]


def test_ponyge2s_idioms_are_read_as_written_and_as_indented():
    raw = "loopBreak% = 0\nfor forCounter% in x:{:\nx = 1\nif stop.value:{:\nbreak\n:}:}\n" * 2
    indented, _ = parsed(GUARDED, raw)
    assert "for forCounter1 in x:\n    x = 1\n    if False:" in indented
    assert parsed(GUARDED, indented)[0] == indented
    with pytest.raises(InputError, match=r"seed.py:5:1: .* as 'for forCounter1 in x:'"):
        parsed(GUARDED, indented.replace("forCounter1", "forCounter7"))


@needs_shared
def test_a_long_program_of_the_papers_grammar_parses():
    grammar = load_grammar(SHARED / "paper" / "grammars" / "scrabble-score.bnf")
    loop = "for s0 in in0:\n    if not s0 == s1:\n        res0 += max(-i0, saveOrd(s0.lower()))\n"
    text = (grammar.productions[0].parts[0] + loop * 10).rstrip()
    assert parsed(grammar, text)[0] == text


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("res0 = 2", "1:8", "leaves the grammar here. Expected '1', 'in0' or 'max('."),
        ("res0 = 1\n\nres0 = maximum(1)", "3:8", "Expected '1', 'in0' or 'max('."),
        ("res0 = max(1,1)", "1:14", "Expected ' '."),
        ("res0 = 1 + 1", "1:9", "Expected a new line or the end of the program."),
        ("res0 = max(1, 1\nres0 = 1", "1:16", "this line ends too early for the grammar. Exp"),
        ("res0 = max(1, 1\n", "1:16", "the program ends too early for the grammar. Expected ')'"),
        ("res0 = 1\n    res0 = 1", "2:5", "cannot indent this line"),
        ("if 1 < 1:\nres0 = 1", "2:1", "cannot indent this line"),
        ("if 1 < 1:\n    res0 = x", "2:12", "leaves the grammar"),
        ("if 1 < 1:{:res0 = x:}", "1:19", "leaves the grammar"),
        ("", "1:1", "ends too early"),
    ],
)
def test_a_program_outside_the_grammar_is_told_where(text, place, cause):
    with pytest.raises(InputError) as caught:
        parse_program(BLOCKS, text, "seed.py")
    assert str(caught.value).startswith(f"seed.py:{place}: ")
    assert cause in str(caught.value)


SPACED = parse_grammar(r"""
<code> ::= <line> | <line>\n<code>
<line> ::= res0 = <e> | res0+=<e>
<e>    ::= in<d> | <d><d> | <e> <op> <e> | <e>**<e> | not <e> | notin0 | f(<e>,  <e> ) | "'"<s>"'"
<op>   ::= * | < | <= | or
<d>    ::= 0 | 1
<s>    ::= '' | a<s> | ' '<s>
""")


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        (SPACED, "res0=in0*f( 10,in1)", "res0 = in0 * f(10,  in1 )"),
        (SPACED, "res0  +=\tin0 ** in1  ", "res0+=in0**in1"),
        (SPACED, "\nres0=not   in0 \n\nres0=notin0\n\n", "res0 = not in0\nres0 = notin0"),
        (SPACED, "res0='a  a'or' '", "res0 = 'a  a' or ' '"),
        (parse_grammar("<e> ::= x | ' '<e> + 1"), "x+1", " x + 1"),
        (parse_grammar("<e> ::= x[:, 0] | <e>+<e>"), "  x[:,0] + x[:,0]", "x[:, 0]+x[:, 0]"),
        (BLOCKS, "if 1<in0 :\n  res0=1 \n \nres0=in0", "if 1 < in0:\n    res0 = 1\nres0 = in0"),
        (BLOCKS, "if 1<1:{:res0=max(1,1):}", "if 1 < 1:\n    res0 = max(1, 1)"),
        (
            BLOCKS,
            "if 1<1:\n\tif 1<1:\n\t\tres0=1\n\tres0=in0",
            "if 1 < 1:\n    if 1 < 1:\n        res0 = 1\n    res0 = in0",
        ),
        (
            GUARDED,
            "for forCounter% in x :{:\nx=1\nif stop.value:{:\nbreak\n:}:}\n",
            "for forCounter0 in x:\n    x = 1\n    if False:\n        break",
        ),
    ],
)
def test_python_may_be_spaced_in_another_way(grammar, text, expected):
    assert parsed(grammar, text, python=True)[0] == expected


@pytest.mark.parametrize(
    ("grammar", "text", "place"),
    [
        (SPACED, "res0 = in 0", "1:"),
        (SPACED, "res0 = 1 0", "1:"),
        (SPACED, "res0 = notin1", "1:"),
        (SPACED, "res0 = in0 < = in1", "1:"),
        (SPACED, "res0 = in0 * * in1", "1:"),
        (SPACED, "res0 = 10\n  res0 = 10", "2:"),
        (SPACED, "res0=in0*f(10,in7)", "1:15: .*Expected .*'not'|1:17: .*Expected '0' or '1'"),
        (parse_grammar("<s> ::= x = \"'a b'\""), "x = 'ab'", "1:"),
        (parse_grammar("<s> ::= x = \"'a b'\""), "x='a  b'", "1:"),
        (parse_grammar("<s> ::= x = \"'a,b'\""), "x='a, b'", "1:6"),
        (BLOCKS, "if 1<1:\nres0=1", "2:1: .*cannot indent"),
        (BLOCKS, "if 1<1:\n    res0=1\n  res0=1", ""),
        (BLOCKS, "res0=1\nres0=max(1,x)", "2:12: .*Expected '1', 'in0' or 'max'"),
    ],
)
def test_spacing_that_changes_the_meaning_is_refused(grammar, text, place):
    with pytest.raises(InputError, match=f"seed.py:(?:{place})"):
        parse_program(grammar, text, "seed.py", python=True)


@pytest.mark.parametrize("name", ["fizz-buzz", "scrabble-score"])
def test_programs_respaced_by_pythons_tokenizer_keep_their_syntax_tree(name):
    grammar = load_grammar(Path(__file__).parents[2] / "grammars" / f"{name}.bnf")
    for text in rendered(grammar, Grower(grammar, TreeOptions()).grow(3, 1)):
        tokens = tokenize.generate_tokens(io.StringIO(text).readline)
        respaced = tokenize.untokenize(token[:2] for token in tokens)
        assert respaced != text
        again, _ = parsed(grammar, respaced, python=True)
        assert ast.dump(ast.parse(again)) == ast.dump(ast.parse(text))


def test_another_language_must_match_exactly_and_is_shown_the_grammars_spacing():
    with pytest.raises(InputError, match=r"(?s)1:3: .*spaces must match.* gives 'a, b'"):
        parse_program(parse_grammar("<s> ::= a, b"), "a,b", "seed.txt")


def test_a_grammars_programs_share_one_parser(monkeypatch):
    built = []
    monkeypatch.setattr(
        "g3p.trees.parsing.Lark", lambda *words, **given: built.append(1) or Lark(*words, **given)
    )
    grammar = parse_grammar("<e> ::= once | twice")
    assert [parse_program(grammar, text, "seed") for text in ("once", "twice")] == [[0], [1]]
    assert len(built) == 1
    assert parse_program(parse_grammar("<e> ::= twice | once"), "once", "seed") == [1]


def test_a_huge_program_is_refused():
    with pytest.raises(InputError, match="limit of 20,000 characters"):
        parse_program(BLOCKS, "1" * (MAX_CHARACTERS + 1), "seed.py")
