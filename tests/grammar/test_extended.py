"""The extended dialect: weights, parameters, and what the reader says of them."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from g3p.errors import InputError
from g3p.grammar import parse_grammar, try_parse_grammar, used_alternatives
from g3p.grammar.analysis import endless_rules, reachable_rules, weighted_choices
from g3p.grammar.checks import limits

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(max_examples=300, derandomize=True, database=None, deadline=None)

LOOPS = """\
<s> ::= <int>
<int> ::= <digit> @2 | -<int> | <sum>
<int(x=int)> ::= x @6
<int(x!=none)> ::= i
<sum(x=none)> ::= sum(<int(x=int)> for x in xs) | sum(<int(x=str)> for x in s)
<digit> ::= GE_RANGE:2 @3
"""


def extended(text):
    return parse_grammar(f"%extended\n{text}")


def rules_of(grammar):
    """Return each rule's alternatives as text, by the rule's name."""

    def show(production):
        names = (
            p if isinstance(p, str) else f"<{grammar.rules[p].name}>" for p in production.parts
        )
        return "".join(names) + f" @{production.weight}" * (production.weight > 1)

    return {r.name: [show(grammar.productions[p]) for p in r.productions] for r in grammar.rules}


@pytest.mark.parametrize("opening", ["%extended\n", "\ufeff# A\r\n\r\n  %extended  # B\r\n# C\n"])
def test_the_first_line_that_is_not_a_comment_turns_the_dialect_on(opening):
    [production] = parse_grammar(opening + "<s> ::= a @3").productions
    assert (production.parts, production.weight) == (("a",), 3)


def test_without_that_line_the_notation_is_text_and_names_as_before():
    text = "# %extended\n<s> ::= a @3 | b @0 | <t(x=1)> | <t(x!=1)>\n%extended\n"
    grammar = parse_grammar(text + "<t(x=1)> ::= <u(x=1, y=2)>\n<t(x!=1)> ::= c@2\n<t> ::= d")
    assert rules_of(grammar) == {
        "s": ["a @3", "b @0", "<t(x=1)>", "<t(x!=1)>\n%extended"],
        "t(x=1)": ["<u(x=1, y=2)>"],
        "t(x!=1)": ["c@2"],
        "t": ["d"],
    }
    assert {production.weight for production in grammar.productions} == {1}
    assert grammar.written_name(grammar.rules[1]) == "t(x=1)"


@pytest.mark.parametrize(
    ("alternative", "parts", "weight"),
    [
        ("a", ("a",), 1),
        ("a   @1000  # Often.", ("a",), 1000),
        ("a\t@2", ("a",), 2),
        ("<s> @2", (0,), 2),
        ("'' @2", (), 2),
        ("'a ' @2", ("a ",), 2),
        ("a\n  b @2", ("a\nb",), 2),
        ("a\n  @2", ("a",), 2),
        ('a "@3"', ("a @3",), 1),
        ("'a @3' @2", ("a @3",), 2),
        ("a @ b", ("a @ b",), 1),
        ("<s> @ <s>", (0, " @ ", 0), 1),
    ],
)
def test_a_weight_ends_its_alternative(alternative, parts, weight):
    first, _ = extended(f"<s> ::= {alternative}\n | z").productions
    assert (first.parts, first.weight) == (parts, weight)


def test_choices_repeat_productions_in_lowest_terms():
    grammar = extended("<s> ::= a @4 | <t> @6\n<t> ::= b | b")
    assert weighted_choices(grammar) == [[0, 0, 1, 1, 1], [2, 3]]


def test_there_is_a_rule_for_each_scope_that_a_name_depends_on():
    assert list(rules_of(extended(LOOPS)).items()) == [
        ("s", ["<int>"]),
        ("int", ["<digit> @2", "-<int>", "<sum>"]),
        ("int(x=int)", ["<digit> @2", "-<int(x=int)>", "x @6", "i"]),
        ("int(x=str)", ["<digit> @2", "-<int(x=str)>", "i"]),
        ("sum", ["sum(<int(x=int)> for x in xs)", "sum(<int(x=str)> for x in s)"]),
        ("digit", ["0 @3", "1 @3"]),
    ]


def test_parameters_are_inherited_until_they_are_set_again():
    text = """\
<s> ::= <a(y=1,x=1)>
<a> ::= <b> | <b(x=none)> | <c>
<c> ::= <b(x=2)>
<b(x!=none,x!=2)> ::= one
<b(y=1)> ::= y
"""
    assert rules_of(extended(text)) == {
        "s": ["<a(x=1,y=1)>"],
        "a(x=1,y=1)": ["<b(x=1,y=1)>", "<b(y=1)>", "<c(y=1)>"],
        "c(y=1)": ["<b(x=2,y=1)>"],
        "b(x=1,y=1)": ["one", "y"],
        "b(x=2,y=1)": ["y"],
        "b(y=1)": ["y"],
    }


def test_productions_keep_the_position_of_the_written_alternative():
    grammar = extended(LOOPS)
    rule = grammar.rules[2]
    positions = [
        (grammar.productions[p].line, grammar.productions[p].column) for p in rule.productions
    ]
    assert positions == [(3, 11), (3, 24), (4, 18), (5, 20)]
    assert (rule.line, grammar.written_name(rule)) == (3, "int")
    assert grammar.written[4, 18] == ("int(x=int)", "x")


@pytest.mark.parametrize(
    ("text", "position", "message"),
    [
        *[
            (f"<s> ::= a @{bad}", "2:11", "a weight is a whole number from 1 to 1000")
            for bad in ["0", "1001", "1.5", "-1", "x", "", " 3", "３", "9" * 5000]
        ],
        ("<s> ::= a | @3", "2:13", "empty alternative"),
        ("<s> ::= <t(x=1, y=2)>", "2:9", "no space"),
        ("<s> ::= <t (x=1)>", "2:9", "no space"),
        ("<s> ::= <t(x=1|2)>", "2:9", "no space or |"),
        ("<s> ::= <t(x=1) + 1", "2:9", "is written as `<name(x=a,y=b)>`"),
        ("<s> ::= a\n<t(x=1, y=2)> ::= b", "3:1", "no space"),
        ("<t(x = 1)> ::= b", "2:1", "no space"),
        ("<s> ::= <t(x=1>", "2:9", "brackets in a name hold its parameters"),
        ("<s> ::= <(x=1)>", "2:9", "brackets in a name"),
        ("<s> ::= <t()>", "2:12", "expected a parameter and its value"),
        ("<s> ::= <t(x=1,y)>", "2:16", "expected a parameter"),
        ("<s> ::= a\n<t(x==1)> ::= b", "3:4", "expected a parameter"),
        ("<s> ::= <t(x!=1)>", "2:13", "`!=` is a condition"),
        ("<s> ::= <t(x=1,x=2)>", "2:16", "x is set twice"),
        ("<s> ::= <itn(x=1)>\n<int(x=1)> ::= a", "2:9", "not defined. Did you mean <int>?"),
        ("<s> ::= a\n<t(x=1,y=2)> ::= a\n<t(y=2,x=1)> ::= b", "4:1", "twice, first on line 3"),
        ("<s(x=none)> ::= a", "2:4", "the start, so it cannot have conditions"),
        ("<s> ::= <t>\n<t> ::= <u>\n<u(x=1)> ::= a", "2:1", "<t> uses <u> where x=none, and no"),
        ("<s> ::= <t>\n<t> ::= a<t>", "2:1", "a rule that never ends (<t>)"),
        ("<s> ::= GE_RANGE:100001 @2", "2:9", "limit of 100,000 alternatives"),
        ("<s> ::= GE_RANGE:1001 @1000", "2:1", "1,000,000 for the sum of the weights"),
        ("stray\n<s> ::= a", "2:1", "not part of a rule"),
        ("", "1:1", "the grammar is empty"),
    ],
    ids=lambda value: value[:30],
)
def test_errors(text, position, message):
    [error] = try_parse_grammar(f"%extended\n{text}").errors
    assert f"{error.line}:{error.column}" == position
    assert message in error.message


def test_a_mistyped_first_line_gets_a_hint():
    with pytest.raises(InputError, match="Did you mean %extended"):
        parse_grammar("%extend\n<s> ::= a")


@pytest.mark.parametrize(
    ("text", "position", "message"),
    [
        ("<s> ::= a\n<t> ::= b | c", "3:1", "<t> is used in no scope: nothing leads to it"),
        ("<s> ::= <t(x=1)>\n<t> ::= a\n<t(x=none)> ::= b", "4:1", "its conditions hold nowhere"),
        (
            "<s> ::= <t(x=1)> | a<t>\n<t(x=1)> ::= b",
            "2:20",
            "this alternative is used in no scope: it needs <t>, for which no definition's",
        ),
        (
            "<s> ::= <t(x=int)>\n<t(x!=none)> ::= a\n<t(x=itn)> ::= b",
            "4:4",
            "nothing sets x to itn. Did you mean int?",
        ),
        (
            "<s> ::= <t(loop=1)>\n<t(loop=1)> ::= a\n<t(lopo=none)> ::= b",
            "4:4",
            "nothing sets the parameter lopo, so it is always none. Did you mean loop?",
        ),
        (
            "<s> ::= <t(loop=1,lopo=1)><t(lopo=2,loop=1)>\n<t(loop=1)> ::= a",
            "2:19",
            "no rule has a condition on the parameter lopo. Did you mean loop?",
        ),
        ("<s> ::= a | <s>@3", "2:16", "`@3` is read as text"),
        ("<s> ::= a @3\n  b @2", "2:11", "`@3` is read as text"),
        ("<s> ::= '<s(x=1)>'", "2:10", "inside quotes"),
    ],
)
def test_warnings(text, position, message):
    result = try_parse_grammar(f"%extended\n{text}")
    [warning] = result.warnings
    assert result.grammar
    assert f"{warning.line}:{warning.column}" == position
    assert message in warning.message


def switches(count, extra=""):
    """Return a grammar in which <t> has 2 ** count scopes."""
    uses = " | ".join(f"<t(p{n}=on)>" for n in range(count))
    tests = "".join(f"<t(p{n}=on)> ::= {n}\n" for n in range(count))
    return f"<s> ::= <t>\n<t> ::= a{extra} | {uses}\n{tests}"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (switches(40), "20,000 rules, when each rule is counted once for each of its scopes"),
        (switches(8, " | GE_RANGE:500"), "100,000 alternatives"),
        (switches(8, "a" * 50_000), "10,000,000 characters"),
        (switches(limits.MAX_PARAMETERS + 1), "100 parameters"),
    ],
    ids=["rules", "alternatives", "characters", "parameters"],
)
@pytest.mark.parametrize("read", [parse_grammar, used_alternatives])
def test_the_expansion_is_bounded(read, text, limit):
    with pytest.raises(InputError, match=f"passes the limit of {limit}"):
        read(f"%extended\n{text}")


def test_used_alternatives_counts_an_undefined_name_as_having_no_tree():
    text = "%extended\n<s> ::= <t><missing> | <u(x=1)>\n<t> ::= a\n<u(x=2)> ::= b\n<u> ::= c | <v>"
    assert used_alternatives(text) == {(0, 1), (3, 0)}
    assert used_alternatives("%extended\n<s> ::= <missing>") == set()


NAMES, VALUES = "stu", ["none", "1", "2"]
values = st.sampled_from(VALUES)
uses = st.tuples(st.sampled_from(NAMES), st.dictionaries(st.sampled_from("xy"), values))
conditions = st.frozensets(
    st.tuples(st.sampled_from("xy"), st.sampled_from(["=", "!="]), values), max_size=2
)
bodies = st.lists(st.lists(uses, max_size=2), min_size=1, max_size=3)
heads = st.tuples(st.sampled_from(NAMES), conditions)


def symbol(name, items):
    return f"<{name}({','.join(sorted(items))})>" if items else f"<{name}>"


@seeded
@given(bodies, st.dictionaries(heads, bodies, min_size=2, max_size=6))
def test_the_expansion_agrees_with_trying_every_scope(start, others):
    definitions = [(("start", frozenset()), start), *others.items()]
    text = "%extended\n"
    for d, ((name, tests), body) in enumerate(definitions):
        alternatives = [
            f"{d}.{a}" + "".join(symbol(n, [f"{p}={v}" for p, v in s.items()]) for n, s in each)
            for a, each in enumerate(body)
        ]
        text += f"{symbol(name, list(map(''.join, tests)))} ::= {' | '.join(alternatives)}\n"

    def alternatives_of(name, x, y):
        scope = {"x": x, "y": y}
        for d, ((defined, tests), body) in enumerate(definitions):
            if defined == name and all((scope[p] == v) == (op == "=") for p, op, v in tests):
                for a, each in enumerate(body):
                    yield (d, a), [(n, *(scope | s).values()) for n, s in each]

    everything, finite = list(itertools.product(["start", *NAMES], VALUES, VALUES)), set()

    def live(rule):
        return [(key, below) for key, below in alternatives_of(*rule) if finite.issuperset(below)]

    while (more := set(filter(live, everything))) != finite:
        finite = more
    root = ("start", "none", "none")
    reached = [root]
    for rule in reached:
        reached += {child for _, below in live(rule) for child in below} - set(reached)
    assert used_alternatives(text) == {key for rule in reached for key, _ in live(rule)}

    result = try_parse_grammar(text)
    if result.grammar is None:
        assert root not in finite or {error.kind for error in result.errors} == {"undefined"}
        return
    grammar, pairs = result.grammar, [(0, root)]
    assert not endless_rules(grammar)
    assert len(reachable_rules(grammar)) == len(grammar.rules)
    for number, rule in pairs:
        productions = [grammar.productions[p] for p in grammar.rules[number].productions]
        for production, ((d, a), below) in zip(productions, live(rule), strict=True):
            assert production.parts[0] == f"{d}.{a}"
            pairs += set(zip(production.children, below, strict=True)) - set(pairs)


FRAGMENTS = [
    *"<>|()@,=!'# \n3x",
    *["<s>", "<t>", "<t(x=1)>", "<t(", ")>", "x=1", " @2", "GE_RANGE:2", "%extended"],
    *["\n<t> ::= ", "\n<t(x=1)> ::= ", "\n<s(x!=1)> ::= "],
]


@seeded
@given(st.sampled_from(["", "<s> ::= ", "<s> ::= a"]), st.lists(st.sampled_from(FRAGMENTS)))
def test_any_text_gives_a_grammar_or_errors_inside_it(opening, fragments):
    text = f"%extended\n{opening}{''.join(fragments)}"
    result = try_parse_grammar(text)
    assert (result.grammar is None) == bool(result.errors)
    for issue in result.errors + result.warnings:
        assert 1 <= issue.column <= len(text.split("\n")[issue.line - 1]) + 1
