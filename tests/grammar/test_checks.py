import pytest

from g3p.errors import G3PWarning, InputError
from g3p.grammar import load_grammar, parse_grammar, try_parse_grammar
from g3p.grammar.checks import limits

ERRORS = [
    ("<s> ::= don't | b", "1:12", "the quote ' is never closed"),
    ('<s> ::= a\n<t> ::= "b\n<u> ::= "c"', "2:9", 'the quote " is never closed'),
    (r"<s> ::= '\' | b", "1:9", r"for a backslash, write `\\`"),
    ("<s> ::= 'a’", "1:9", "A curly quote does not close it"),
    ("<s> ::= “a” | b", "1:9", "the curly quote “"),
    ("<s> ::= b | ‘a’", "1:13", "the curly quote ‘"),
    ("<s> ::= a\u200bb", "1:10", "U+200B ZERO WIDTH SPACE"),
    ("<s> ::= '\ud800'", "1:10", "U+D800 is not a character"),
    (r"<s> ::= 'a\x4'", "1:11", r"the escape `\x4` names no character"),
    (r"<s> ::= C:\Users", "1:11", r"the escape `\U` names no character"),
    (r"<s> ::= '\ud800'", "1:10", "names no character"),
    (r"<s> ::= '\U00110000'", "1:10", "names no character"),
    (r"<s> ::= '\N{no such}'", "1:10", "names no character"),
    # Empty alternatives.
    ("<s> ::= | |", "1:9", "<s> has an empty alternative. Write ''"),
    ("<s> ::=\n<t> ::= b", "1:5", "empty alternative"),
    ("<s> ::= # | $", "1:5", "quote a | or #"),
    # Rules.
    ("<s> ::= <itn>\n<int> ::= 1", "1:9", "<itn> is used in <s> but is not defined"),
    ("<s> ::= <itn>\n<int> ::= 1", "1:9", "Did you mean <int>?"),
    ("<s> ::= <INT>\n<int> ::= 1", "1:9", "Did you mean <int>?"),
    ("<s> ::= <x>", "1:9", "not defined. Define it, or quote it"),
    ("<s> ::= <vra> = 1\n<var> ::= x", "1:9", "Did you mean <var>?"),
    ("<s> ::= a\n  <vra> = 1\n<var> ::= x", "2:3", "Did you mean <var>?"),
    ("<s> ::= <s>a", "1:1", "the rule <s> never ends: every alternative uses <s> again"),
    ("<s> ::= a\n<t> ::= <u>\n<u> ::= <t>", "2:1", "uses a rule that never ends (<u>)"),
    ("<s> ::= a\n\n<s> ::= b", "3:1", "the rule <s> is defined twice, first on line 1"),
    ("", "1:1", "the grammar is empty"),
    ("# <s> ::= a\n\n", "1:1", "the grammar is empty"),
    # Heads.
    ("<s> := a | b", "1:5", "`:=` does not define <s>. Write `::=`"),
    ("My grammar\n<s> ::= a", "1:1", "not part of a rule"),
    ("| a\n<s> ::= a", "1:1", "not part of a rule"),
    ("s ::= a", "1:3", "must follow a name in angle brackets"),
    *(
        (f"<a> ::= <b>\n<b> {sign} x", "2:5", f"`{sign}` does not define <b>")
        for sign in [":=", "=", ":", "::", ":: =", ":::=", ";;=", "->", "=>", "→", ":-"]
    ),
    ("<a> ::= y\n  <b> := x", "2:7", "`:=` does not define <b>"),
    ("<a> ::= y\n<b>='x'", "2:4", "`=` does not define <b>"),
    ("<a> ::= <b>\nb ::= x", "2:3", "must follow a name in angle brackets"),
    ("<a> ::= y\n<b ::= x", "2:4", "must follow a name in angle brackets"),
    ("<a> ::= y\nb> ::= x", "2:4", "must follow a name in angle brackets"),
    ("<a> ::= y\n<> ::= x", "2:4", "must follow a name in angle brackets"),
    ("<a> ::= y\n<my rule> ::= x", "2:11", "name cannot hold spaces"),
    ("<a> ::= y <b> ::= x", "1:15", "a line of its own"),
    # Ranges.
    ("<s> ::= GE_RANGE:0", "1:9", "a whole number from 1 up"),
    ("<s> ::= GE_RANGE:-2", "1:9", "a whole number from 1 up"),
    ("<s> ::= GE_RANGE:²", "1:9", "a whole number from 1 up"),
    ("<s> ::= GE_RANGE:dataset_n_var", "1:9", "Did you mean dataset_n_vars?"),
    ("<s> ::= GE_RANGE:dataset_n_vars", "1:9", "no cases were given"),
    ("<s> ::= GE_RANGE:dataset_n_os", "1:9", "distinct output values of the training cases, but"),
    ("<s> ::= GE_RANGE:dataset_n_i", "1:9", "Did you mean dataset_n_is?"),
    ("<s> ::= x[GE_RANGE:3]", "1:11", "as a whole alternative"),
    ("<s> ::= ge_range:3", "1:9", "in capitals"),
    ("<s> ::= GE_RANGE:1000000000", "1:9", "limit of 100,000 alternatives"),
    ("<s> ::= GE_RANGE:60000 | GE_RANGE:60000", "1:26", "limit of 100,000 alternatives"),
]

WARNINGS = [
    ("<int + 1", "1:9", "`<int` is read as text. Did you mean <int>?"),
    ("1 + int>", "1:13", "`int>` is read as text. Did you mean <int>?"),
    ("<int<int>", "1:9", "`<int` is read as text"),
    ("< int >", "1:9", "`< int >` is read as text"),
    ("'abs(<int>)'", "1:14", "<int> is inside quotes"),
    ("'x = “a”'", "1:14", "curly quotes"),
    ("don't | won't", "1:12", "read as a pair of quotes"),
    (r"a \| b", "1:11", "a backslash does not escape |"),
    ("a \\\n | b", "1:11", "a backslash does not escape a line break"),
    ("a\n<int> := 2", "2:1", "read as more of <s>. To start a rule, write `::=`"),
    ("a\n<int> = 2", "2:1", "read as more of <s>"),
    ("a\n\n// numbers", "3:1", "A comment starts with #"),
    ("a\n<b> ::== x", "2:8", "`::==` is read as `::=` and the text `=`"),
    ("a | | b", "1:13", "<s> has an empty alternative, which is skipped. Write ''"),
    ("| a |", "1:13", "skipped"),
    ("a ||", "1:12", "skipped"),
    ("! | # | $", "1:11", "quote a | or #"),
    (
        '{"k": [1, <int>]}',
        "1:10",
        """of "k" are dropped from the program. To keep them, write '"k"'""",
    ),
    ('"name": <int>', "1:9", "are dropped"),
    ("d['k']", "1:11", """write "'k'"."""),
    ('res0 = "no way"', "1:16", "are dropped"),
    ("'a' if <int> else 'b'", "1:9", "are dropped"),
    ('in0 == ""', "1:16", "are dropped"),
    ('in0.split(" ")', "1:19", "are dropped"),
    (r'"\n".join(x)', "1:9", r"""write '"\\n"'"""),
]


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse_grammar(text, "g.bnf")
    return str(caught.value)


@pytest.mark.parametrize(("text", "position", "message"), ERRORS, ids=ascii)
def test_an_error_is_named_with_its_position(text, position, message):
    first_line = refusal(text).splitlines()[0]
    assert first_line.startswith(f"g.bnf:{position}: ")
    assert message in first_line


@pytest.mark.parametrize(("body", "position", "message"), WARNINGS)
def test_a_probable_mistake_loads_with_one_warning(body, position, message):
    with pytest.warns(G3PWarning) as caught:
        parse_grammar(f"<s> ::= {body}\n<int> ::= 1", "g.bnf")
    (warning,) = caught
    assert str(warning.message).startswith(f"g.bnf:{position}: ")
    assert message in str(warning.message)


@pytest.mark.parametrize(
    "body",
    [
        '(<int> "|" <int>) | (<int> "and" <int>) | "(" <int> ")" | <int> "+" <int>',
        """f("'k'") | {'"k"': 1} | res0 = "'a'" | x = 'f(1)' | '{k}'""",
        """'abs('<int>')' | "sin"(<int>) | "x"[<int>] | "res0" = <int> | 'a' 'b'""",
        r"""if <int>:'\n' | "else":{:'x':} | <int>,' ' | x = "True" | ["#"] | [" "] | ("|")""",
    ],
)
def test_quotes_that_are_the_grammars_own_get_no_warning(body):
    result = try_parse_grammar(f"<s> ::= {body}\n<int> ::= 1")
    assert result.errors == result.warnings == []


@pytest.mark.parametrize("opening", ["", "%extended\n"])
@pytest.mark.parametrize(
    ("body", "warnings"),
    [("\n  | a\n  | b", 0), (" | a | b", 0), ("a |\n | b", 1), ("a|b|\n", 1), ("||a|||b|", 4)],
)
def test_empty_alternatives_are_skipped_and_only_a_leading_bar_is_silent(opening, body, warnings):
    result = try_parse_grammar(f"{opening}<s> ::= <t>\n<t> ::={body}")
    assert result.grammar == parse_grammar("<s> ::= <t>\n<t> ::= a | b")
    assert len(result.warnings) == warnings


def test_a_message_points_at_the_offending_text():
    assert refusal("<s> ::=\tdon't | b").splitlines()[1:] == [
        "    <s> ::= don't | b",
        "               ^",
    ]


def test_a_long_line_is_cut_around_the_error():
    _, shown, pointer = refusal(f"<s> ::= {'a|' * 500}<x>{'|b' * 500}").splitlines()
    assert len(shown) <= 100
    assert shown[pointer.index("^") :].startswith("<x>|b")


def test_control_characters_in_a_message_are_spelled_out():
    message = refusal("<s> ::= <\x1b[2J>")
    assert "\x1b" not in message
    assert r"<\x1b[2J>" in message


def test_all_semantic_errors_are_found_at_once():
    text = "<s> ::= <x> <x> | <t>\n<t> ::= <t><y>\n<s> ::= <x>\n<u> ::= <z>\n<v> ::= <s\n<w> ::="
    result = try_parse_grammar(text)
    assert result.grammar is None
    assert [(error.kind, error.line, error.column) for error in result.errors] == [
        ("undefined", 1, 9),
        ("endless", 2, 1),
        ("undefined", 2, 12),
        ("twice-defined", 3, 1),
        ("undefined", 3, 9),
        ("undefined", 4, 9),
        ("empty", 6, 5),
    ]
    assert [warning.line for warning in result.warnings] == [5]
    assert refusal(text).count("g.bnf:") == 7


def test_a_rule_that_ends_in_its_second_definition_is_not_also_called_endless():
    errors = try_parse_grammar("<s> ::= <s>a\n<s> ::= b").errors
    assert [error.kind for error in errors] == ["twice-defined"]


def test_all_mistyped_heads_are_found_without_the_errors_that_follow_from_them():
    errors = try_parse_grammar("<a> := <b>\n<b> = <c>\n<c> ::= <d>\nd ::= <a>").errors
    assert [(error.kind, error.line) for error in errors] == [("syntax", n) for n in (1, 2, 4)]


def test_an_exception_shows_ten_errors_and_counts_the_rest():
    message = refusal("<s> ::= " + "|".join(f"<x{n}>" for n in range(25)))
    assert message.count("is not defined") == 10
    assert message.endswith("g.bnf: more errors follow: 15.")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.bnf"):
        load_grammar(tmp_path / "absent.bnf")


@pytest.mark.parametrize(
    ("unit", "count", "message"),
    [
        ("a", limits.MAX_CHARACTERS, "2,000,000 characters"),
        ("a\n<s> ::= ", limits.MAX_RULES, "20,000 rules"),
        ("|", limits.MAX_PRODUCTIONS, "100,000 alternatives"),
        ("''", limits.MAX_TOKENS, "500,000 names, terminals"),
        (f"<{'a' * (limits.MAX_NAME_LENGTH + 1)}>", 1, "200 characters in a name"),
        (f"GE_RANGE:{'9' * 10_000}", 1, "100,000 alternatives"),
    ],
    ids=["text", "rules", "alternatives", "tokens", "name", "range"],
)
def test_a_grammar_past_a_limit_is_refused(unit, count, message):
    (error,) = try_parse_grammar("<s> ::= " + unit * count).errors
    assert error.kind == "limit"
    assert f"passes the limit of {message}" in error.message


def test_a_huge_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.bnf"
    path.write_bytes(b"#" * (limits.MAX_BYTES + 1))
    with pytest.raises(InputError, match="limit of 8 MB"):
        load_grammar(path)


def test_a_grammar_at_a_limit_loads():
    name = "a" * limits.MAX_NAME_LENGTH
    grammar = parse_grammar(f"<{name}> ::= GE_RANGE:{limits.MAX_PRODUCTIONS}")
    assert grammar.productions[-1].parts == ("99999",)
