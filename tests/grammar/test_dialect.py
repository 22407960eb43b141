import ast
import codecs

import pytest

from g3p.grammar import Grammar, Production, Rule, load_grammar, parse_grammar
from g3p.problems.cases import Cases

# Only a file's code page, which is a guess, may be warned of.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*Windows-1252")


def start(text, **options):
    """The parts of each production of the start rule."""
    grammar = parse_grammar(text, **options)
    return [grammar.productions[number].parts for number in grammar.rules[0].productions]


def test_rules_and_productions_are_numbered_in_the_order_of_the_file():
    assert parse_grammar("<s> ::= <t>'+'<s> | ''\n<t> ::= x") == Grammar(
        (Rule("s", range(2)), Rule("t", range(2, 3))),
        (Production(0, (1, "+", 0)), Production(0, ()), Production(1, ("x",))),
    )


def test_rules_and_productions_know_their_positions():
    grammar = parse_grammar("# title\n<s> ::= a |  <t>\n\n  <t> ::=\n\t'b'", "g.bnf")
    assert grammar.path == "g.bnf"
    assert [(r.line, r.column) for r in grammar.rules] == [(2, 1), (4, 3)]
    assert [(p.line, p.column) for p in grammar.productions] == [(2, 9), (2, 14), (5, 2)]


@pytest.mark.parametrize(
    ("text", "terminals"),
    [
        ('<s> ::= "é" | "λ"', ["é", "λ"]),
        (r"<s> ::= é\n | 'λ\t😀'", ["é\n", "λ\t😀"]),
        ('<s> ::= "|" | \'"\' # note\n| "#"', ["|", '"', "#"]),
        ("# <old> ::= x\n<s> ::= a", ["a"]),
        ('<s> ::= "<a> ::= x"', ["<a> ::= x"]),
        (r'<s> ::= "\""', ['"']),
        ("<s> ::= a # it's | b", ["a"]),
        ("<s> ::= a | a | b", ["a", "a", "b"]),
        ("<s>::=a|b", ["a", "b"]),
        ("<s>\n    ::= a\n      | b", ["a", "b"]),
        ("<s> ::=   a  b   | ' c ' | 'd' 'e' | 'f''g'", ["a  b", " c ", "d e", "fg"]),
        ("<s> ::= a\tb\xa0c | '\t\xa0'", ["a b c", "\t\xa0"]),
        (r"<s> ::= '\w+\d' | \w | / | \ | don\'t", [r"\w+\d", r"\w", "/", "\\", "don't"]),
        (r"<s> ::= \ta\x20 | '\\' | '\\n'", ["\ta ", "\\", r"\n"]),
        ("<s> ::= < | > | <= | <> | << | a<b and c>d", ["<", ">", "<=", "<>", "<<", "a<b and c>d"]),
        ("<s> ::= if a:{:b{::}c:} | loopBreak% += 1", ["if a:{:b{::}c:}", "loopBreak% += 1"]),
        ("<s> ::= '“' | '”' | \"don’t\"", ["“", "”", "don’t"]),
        ("<s> ::= '<''s>'", ["<s>"]),
        # Line breaks.
        ("<s> ::= a\nb", ["a\nb"]),
        ("<s> ::= a \t\n \t b", ["a\nb"]),
        ("<s> ::= 'a '  \n  ' b'", ["a \n b"]),
        ("<s> ::= a # one\n\n  # two\n \nb\n\n# three\n", ["a\nb"]),
        ("<s> ::= a\n''\nb", ["a\n\nb"]),
        ("<s> ::=\n  a |\n  b\n  | c\n  |\n  d\n", ["a", "b", "c", "d"]),
        ("<s> ::= 'a\\\nb'", ["ab"]),
        # Ranges.
        ("<s> ::= GE_RANGE:3", ["0", "1", "2"]),
        ("<s> ::= x | GE_RANGE: 02 # two\n | y", ["x", "0", "1", "y"]),
        ("<s> ::= 'GE_RANGE:3' | IMAGE_RANGE:3", ["GE_RANGE:3", "IMAGE_RANGE:3"]),
    ],
)
def test_terminals_are_read_as_written(text, terminals):
    assert start(text) == [(terminal,) for terminal in terminals]


@pytest.mark.parametrize(
    ("body", "productions"),
    [
        ("<e> < <e> | <e> >= <e>", [(1, " < ", 1), (1, " >= ", 1)]),
        ("<e><<e> | <e><=<e>", [(1, "<", 1), (1, "<=", 1)]),
        ("<e>><e> | <e><><e> | <<e>>", [(1, ">", 1), (1, "<>", 1), ("<", 1, ">")]),
        ("<e> <e> | <e>''<e>", [(1, " ", 1), (1, 1)]),
        ("a < e | e>0 | e>=<e>", [("a < e",), ("e>0",), ("e>=", 1)]),
        ("a\n  <e> = 1\n  <e> := 2", [("a\n", 1, " = 1\n", 1, " := 2")]),
        ("a |\n<e> = 1", [("a",), (1, " = 1")]),
        ("a\n<e> == 1", [("a\n", 1, " == 1")]),
        ("<c> and <c> | <e> | <c>", [(0, " and ", 0), (1,), (0,)]),
    ],
)
def test_symbols_are_told_from_the_text_around_them(body, productions):
    assert start(f"<c> ::= {body}\n<e> ::= x") == productions


@pytest.mark.parametrize("name", ["a-b", "größe", "1", "it's", "c#", 'a"b', "::=", "a\\x", "S"])
def test_a_name_is_anything_but_white_space_brackets_and_bars(name):
    grammar = parse_grammar(f"<s> ::= <{name}>\n<{name}> ::= x")
    assert [rule.name for rule in grammar.rules] == ["s", name]
    assert grammar.productions[0].parts == (1,)


@pytest.mark.parametrize(
    "literal",
    [r"'\a\b\f\n\r\t\v'", r"'\0\18\101\1011'", r"'\xe9f\u03bb0\U0001F600'", r"'\N{em dash}\"\''"],
)
def test_escapes_mean_what_they_mean_to_python(literal):
    assert start(f"<s> ::= {literal}") == [(ast.literal_eval(literal),)]


def test_a_range_can_count_the_inputs():
    assert start("<s> ::= GE_RANGE:dataset_n_vars", inputs=2) == [("0",), ("1",)]


@pytest.mark.parametrize("opening", ["", "%extended\n"])
@pytest.mark.parametrize(("name", "count"), [("vars", 3), ("is", 5), ("os", 2)])
def test_a_range_can_count_in_the_cases(opening, name, count):
    inputs = ((0, 1.0, [0]), (1, 2.0, [0]), (2, 0.0, []))
    cases = Cases(inputs, ((7,), (9,), (7,)), ("int", "float", "list[int]"), ("int",))
    numbers = start(f"{opening}<s> ::= GE_RANGE:dataset_n_{name}", cases=cases)
    assert numbers == [(str(number),) for number in range(count)]


def test_the_cases_values_are_read_only_for_a_range_that_counts_them():
    unreadable = Cases([1], [1])
    vars(unreadable).update(inputs=None, outputs=None)
    assert start("<s> ::= GE_RANGE:dataset_n_vars", cases=unreadable) == [("0",)]


def test_150_rules_that_each_double_the_next_load():
    rules = [f"<a{n}> ::= <a{n + 1}><a{n + 1}> | x" for n in range(1, 150)]
    grammar = parse_grammar("\n".join([*rules, "<a150> ::= x"]))
    assert (len(grammar.rules), len(grammar.productions)) == (150, 299)
    assert grammar.productions[-3].parts == (149, 149)


CLEAN = "# Größen\n<s> ::= 'é = 1'\n    <t> + <t> | '€'\n<t> ::= a | b\n"


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \t\n\n"),
        CLEAN.replace(" ", "\t").replace("é\t=\t1", "é = 1"),
        CLEAN.rstrip(),
    ],
    ids=["mark", "crlf", "cr", "trailing blanks", "tabs", "no last line end"],
)
def test_text_from_any_editor_gives_the_clean_grammar(text):
    assert parse_grammar(text) == parse_grammar(CLEAN)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
    ],
    ids=["utf-8 with mark", "utf-16", "utf-16-be", "cp1252"],
)
def test_a_file_in_any_encoding_gives_the_clean_grammar(data, tmp_path):
    path = tmp_path / "my grammar.bnf"
    path.write_bytes(data)
    grammar = load_grammar(path)
    assert grammar == parse_grammar(CLEAN)
    assert grammar.path == str(path)
