"""What a generated grammar holds, and that whatever it derives can run."""

import ast
import itertools
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import g3p
from g3p._core.block_markers import expand_markers
from g3p.errors import InputError, ProgramError
from g3p.grammar import try_parse_grammar
from g3p.grammar.analysis import production_depths, weighted_choices
from g3p.grammar_generation import generate_grammar, read_constant
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from g3p.sandbox.native import COMPILED
from g3p.trees import TreeOptions
from g3p.trees.parsing import parse_program
from g3p.trees.terminals import terminal_texts

SCALARS = ["int", "float", "bool", "str"]
TYPES = [*SCALARS, *(f"list[{scalar}]" for scalar in SCALARS)]
SHAPES = [
    *(([given], [wanted]) for given, wanted in itertools.product(TYPES, TYPES)),
    (TYPES, ["str", "list[float]"]),
    (["int", "float", "bool"], ["float", "float"]),
    (["list[list[int]]"], ["list[int]"]),
    (["list[list[str]]", "int"], ["list[list[bool]]"]),
    (["category"], ["category"]),
    (["category", "float"], ["category", "int"]),
    (["int"], ["category"]),
    *(([], [wanted]) for wanted in TYPES),
]
ENGINE = "native" if COMPILED else "python"


def value_of(kind, random):
    if kind.startswith("list["):
        return [value_of(kind[5:-1], random) for _ in range(random.randint(0, 4))]
    return {
        "int": random.randint(-30, 60),
        "float": random.uniform(-30, 60),
        "bool": random.random() < 0.5,
        "str": "".join(random.choices("abcdéF1 ", k=random.randint(0, 8))),
        "category": f"kind {random.randrange(3)}",
    }[kind]


def random_cases(inputs, outputs, count=30):
    random = Random(0)
    sides = [
        tuple(tuple(value_of(kind, random) for kind in kinds) for _ in range(count))
        for kinds in (inputs, outputs)
    ]
    types = [tuple(k.replace("category", "str") for k in kinds) for kinds in (inputs, outputs)]
    return Cases(*sides, *types)


def read(text):
    result = try_parse_grammar(text)
    assert not result.errors and not result.warnings
    return result.grammar


class Deriver:
    """Draws programs as mutation does, each through a given production."""

    def __init__(self, grammar):
        self.grammar, self.random = grammar, Random(0)
        self.depths, self.weighted = production_depths(grammar), weighted_choices(grammar)
        self.terminal_texts = list(map(terminal_texts, grammar.productions))
        self.users = [[] for _ in grammar.rules]
        for number, production in enumerate(grammar.productions):
            for child in production.children:
                self.users[child].append(number)

    def through(self, number):
        steps, pending = {}, [number]  # For each rule, a production that leads there.
        for step in pending:
            rule = self.grammar.productions[step].rule
            if steps.setdefault(rule, step) == step:
                pending += [user for user in self.users[rule] if user not in pending]
            if rule == 0:
                return expand_markers(self.grow(0, TreeOptions().max_init_depth, steps))
        raise AssertionError("the start does not lead to the production")

    def grow(self, rule, room, steps):
        choices = self.weighted[rule]
        room = max(room, min(self.depths[number] for number in choices))
        number = steps.pop(rule, self.random.choice([p for p in choices if self.depths[p] <= room]))
        first, *rest = self.terminal_texts[number]
        children = zip(self.grammar.productions[number].children, rest, strict=True)
        return first + "".join(self.grow(child, room - 1, steps) + text for child, text in children)


def terminals(grammar):
    return "\n".join(
        text for production in grammar.productions for text in terminal_texts(production)
    )


def is_of_type(value, kind):
    if kind.startswith("list["):
        return type(value) is list and all(is_of_type(item, kind[5:-1]) for item in value)
    return type(value).__name__ in (("int", "float") if kind == "float" else (kind,))


def growth(grammar):
    """By what factor the open non-terminals multiply, in the long run, with each level."""
    totals = [sum(grammar.productions[p].weight for p in r.productions) for r in grammar.rules]
    offspring = np.zeros((len(grammar.rules), len(grammar.rules)))
    for production in grammar.productions:
        for child in production.children:
            offspring[production.rule, child] += production.weight / totals[production.rule]
    return np.abs(np.linalg.eigvals(offspring)).max()


def ill_typed(failures):
    """The failures that no value excuses. A slice can be too long or too short for `ord`."""
    kinds = ("TypeError", "NameError", "AttributeError", "UnboundLocalError")
    return [f for f in failures if any(kind in f for kind in kinds) and "ord()" not in f]


def failures_in(grammar, cases, sandbox):
    """Run a program through each written alternative. Any outputs must have the right types."""
    deriver, failures = Deriver(grammar), []
    shape = len(cases.input_types), len(cases.output_types)
    engine = sandbox.native_engine(*shape) if sandbox.engine == "native" else None
    written = {(p.line, p.column): number for number, p in enumerate(grammar.productions)}
    for number in written.values():
        program, inputs = deriver.through(number), cases.inputs[number % len(cases)]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            compile(program, "<program>", "exec")
        try:
            outputs = engine and engine.run(program, inputs)
            outputs = outputs or sandbox.run(program, inputs, len(cases.output_types))
        except ProgramError as error:
            failures.append(str(error))
        else:
            assert all(map(is_of_type, outputs, cases.output_types)), program
    return failures


@pytest.mark.parametrize(("inputs", "outputs"), SHAPES, ids=",".join)
def test_every_alternative_is_valid_native_and_well_typed(inputs, outputs):
    cases = random_cases(inputs, outputs)
    grammar = read(generate_grammar(cases))

    failures = failures_in(grammar, cases, Sandbox(ENGINE))
    assert not ill_typed(failures)
    if set(outputs) <= set(inputs):  # A type that no input has may have to be built at length.
        assert growth(grammar) < 1
    words = terminals(grammar)
    assert all(f"in{number}" in words for number in range(len(inputs)))


def test_types_that_the_cases_lack_get_no_rule():
    def rules(inputs, outputs):
        grammar = read(generate_grammar(random_cases(inputs, outputs)))
        return {rule.name.partition("(")[0] for rule in grammar.rules} & {
            *SCALARS,
            "int_list",
            "str_list",
            "update",
        }

    assert rules(["float", "float"], ["float"]) == {"float", "bool"}
    assert rules(["int"], ["int"]) == {"int", "bool", "update"}
    assert rules(["int"], ["category"]) == {"int", "bool"}
    assert rules(["list[int]"], ["int"]) == {"int", "bool", "int_list", "update"}


def test_a_float_rounded_in_the_cases_is_rounded_in_the_program():
    inputs, outputs = zip(*(((n / 7,), (round(n / 3, 2),)) for n in range(30)), strict=True)
    text = generate_grammar(Cases(inputs, outputs, ("float",), ("float",)))
    assert "res0 = round(res0, 2)" in text


@pytest.mark.parametrize(("inputs", "outputs"), SHAPES[::3], ids=",".join)
def test_without_suggestions_only_the_types_count(inputs, outputs):
    cases = random_cases(inputs, outputs)
    plain = {"int": 1, "float": 0.5, "bool": True, "str": "a"}
    types = cases.input_types, cases.output_types
    others = Cases(*((tuple(plain.get(kind, []) for kind in side),) * 9 for side in types), *types)
    text = generate_grammar(cases, suggest=False)
    assert text == generate_grammar(others, suggest=False)
    assert "suggested" not in text


def test_a_suggested_integer_goes_where_a_given_one_would():
    outputs = tuple((min(n * n, 77),) for n in range(30))
    cases = Cases(tuple((n,) for n in range(30)), outputs, ("int",), ("int",))
    assert 77 in strings_derived(read(generate_grammar(cases)), "int_suggested")


def test_the_grammar_for_a_list_of_integers_is_short_and_repeats_nothing():
    text = generate_grammar(random_cases(["list[int]"], ["int"]), suggest=False)
    bodies = [" ".join(body.split()) for body in re.split(r"(?m)^<\S+> +::=", text)[1:]]
    assert len(text.splitlines()) <= 100
    assert len(set(bodies)) == len(bodies)


def test_without_suggestions_labels_must_be_given():
    cases, labels = random_cases(["int"], ["category"]), [f"kind {n}" for n in range(3)]
    grammar = read(generate_grammar(cases, constants=labels, suggest=False))
    assert set(labels) <= strings_derived(grammar, "res0_label")
    text = generate_grammar(cases, constants=labels[:2], suggest=False)
    assert labels[2] not in text and "res0_label" not in text


@pytest.mark.parametrize(
    ("inputs", "output", "program"),
    [
        (["int"], "int", "res0 = 1\nfor x in range(1, in0 + 1):\n    res0 = (res0 * x)"),
        (["int"], "int", "res0 = 0\nb = in0\nwhile b > 0:\n    res0 += (b % 10)\n    b = b // 10"),
        (
            ["list[int]"] * 2,
            "list[int]",
            "items = [(x + y) for i, (x, y) in enumerate(zip(in0, in1))]\nres0 = items",
        ),
        (
            ["list[int]"],
            "list[int]",
            "res0 = []\nfor i, x in enumerate(in0):\n    if x < in0[i - 1]:\n        break\n"
            "    res0.append(max(in0[i + 1:]))",
        ),
        (
            ["list[list[int]]"],
            "list[list[int]]",
            "items = [[(y * 2) for y in x] for i, x in enumerate(in0)]\nres0 = items",
        ),
    ],
)
def test_the_common_shapes_of_loop_can_be_derived(inputs, output, program):
    grammar = read(generate_grammar(random_cases(inputs, [output]), suggest=False))
    assert parse_program(grammar, f"{program}\n", "<program>")


TRAPS = ["'", '"', "\\", "\n", "\r", "#", "|", "<int>", "<x>", "{:", ":}", "{::}", "::=", "“a”"]
TRAPS += ["forCounter%", "loopBreak%", "loopBreak% = 0\n", "stop.value", "GE_RANGE:3", "a'b", " "]
TRAPS += ["\t", "\xa0", "\u2028", "\ufeff", "\0", "\\x", "\\N", "é", "<", ">", "i0", "x", "'''"]
TEXTS = st.lists(st.sampled_from(TRAPS) | st.text(max_size=2), max_size=4).map("".join)


def strings_derived(grammar, rule):
    """The string literals in programs that go through each production of the rule."""
    numbers = next(each.productions for each in grammar.rules if each.name.split("(")[0] == rule)
    programs = map(ast.parse, map(Deriver(grammar).through, numbers))
    nodes = (node for program in programs for node in ast.walk(program))
    return {node.value for node in nodes if isinstance(node, ast.Constant)}


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(TEXTS, TEXTS)
@example("".join(TRAPS), "".join(reversed(TRAPS)))
def test_names_labels_categories_and_constants_stay_text(name, text):
    inputs = tuple((f"{text}{n % 2}", n) for n in range(12))
    outputs = tuple((f"{n % 3}{text}!", n) for n in range(12))
    cases = Cases(inputs, outputs, ("str", "int"), ("str", "int"), (name, ""), ("", name))
    generated = generate_grammar(cases, constants=[text, [text, "other"]])
    grammar = read(generated.encode().decode())
    assert {f"{n}{text}!" for n in range(3)} <= strings_derived(grammar, "res0_label")
    assert {f"{text}0", f"{text}1"} <= strings_derived(grammar, "bool_suggested")
    if text:
        assert text in strings_derived(grammar, "str_given" if text[1:] else "char_given")
    assert text in strings_derived(grammar, "str_list_given")
    nameless = Cases(inputs, outputs, ("str", "int"), ("str", "int"))
    assert grammar == read(generate_grammar(nameless, constants=[text, [text, "other"]]))


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(TEXTS.filter(lambda text: text and not any(c.isalnum() for c in text[0] + text[-1])))
def test_text_that_frames_the_outputs_stays_text(text):
    words = [a + b for a in "ghjkmq" for b in "uvwyz"]
    rows = [((word,), (text + word,)) for word in words]
    grammar = read(generate_grammar(Cases(*zip(*rows, strict=False), ("str",), ("str",))))
    assert text in strings_derived(grammar, "res0")


EXTREMES = {
    "int": st.integers() | st.sampled_from([10**400, -(2**63), 0]),
    "float": st.floats(allow_nan=False, allow_infinity=False),
    "bool": st.booleans(),
    "str": TEXTS,
}
EXTREMES |= {f"list[{kind}]": st.lists(values, max_size=3) for kind, values in EXTREMES.items()}


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(TYPES), min_size=2, max_size=3), st.data())
def test_any_values_give_a_grammar_without_a_warning(kinds, data):
    rows = data.draw(st.lists(st.tuples(*map(EXTREMES.get, kinds)), min_size=1, max_size=8))
    rows *= data.draw(st.integers(1, 4))
    sides = tuple(row[:-1] for row in rows), tuple(row[-1:] for row in rows)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        grammar = read(generate_grammar(Cases(*sides, tuple(kinds[:-1]), (kinds[-1],))))
    ast.parse(Deriver(grammar).through(0))


def test_the_grammar_does_not_depend_on_the_hash_seed():
    script = (
        "from tests.grammar_generation.test_generator import *\n"
        "print(ascii(generate_grammar(random_cases([*TYPES, 'category'], TYPES), "
        "constants=['a', 1])))"
    )
    texts = {
        subprocess.run(
            [sys.executable, "-c", script],
            env=os.environ | {"PYTHONHASHSEED": seed},
            cwd=Path(__file__).parents[2],
            capture_output=True,
            check=True,
        ).stdout
        for seed in "12"
    }
    assert len(texts) == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12", 12),
        ("-0.5", -0.5),
        ("True", True),
        ("'12'", "12"),
        ("[1, 2]", [1, 2]),
        ("'#'", "#"),
        *((text, text) for text in ["Fizz", "", " ", "a b", "007", "1,2", "None", "1e999", "1#2"]),
        *((text, text) for text in ["[1, 'a']", "{1: 2}", "{[]}", "len('a')", "(" * 999, "\0"]),
    ],
)
def test_a_constant_is_a_python_literal_or_else_plain_text(text, value):
    assert repr(read_constant(text)) == repr(value)


def test_a_constant_that_no_column_could_hold_is_refused():
    with pytest.raises(InputError, match="the constant None is not a finite number"):
        generate_grammar(random_cases(["int"], ["int"]), constants=[None])


@pytest.mark.parametrize(("inputs", "outputs"), SHAPES[::21], ids=",".join)
def test_constants_of_every_type_can_be_used(inputs, outputs):
    cases = random_cases(inputs, outputs)
    named = {"TABLE": [5, 6], "RATE": 0.25, "FLAGS": [True], "NAMES": ["p"]}
    grammar = read(generate_grammar(cases, constants=[1234, "needle"], named=named))
    assert all(word in terminals(grammar) for word in [*named, "1234", "'needle'"])
    failures = failures_in(grammar, cases, Sandbox(ENGINE, constants=named))
    assert not ill_typed(failures)


HELPERS = """
from __future__ import annotations
from collections.abc import Sequence as _Sequence
LIMITS = {"low": 1}
def digits(n: int) -> list[int]: return [int(c) for c in str(abs(n))]
def clamp(v: float, *, top: float, bottom=0.0) -> float: return max(bottom, min(v, top))
def shout(words: _Sequence[str]) -> str: return "!".join(words)
def is_odd(n: int) -> bool: return n % 2 == 1
def vague(n): return n
def broken(n: Missing) -> int: return n
"""


def with_helpers(source, cases):
    helpers = Helpers(source)
    text = generate_grammar(cases, named=helpers.constants, functions=helpers.callables)
    return text, failures_in(read(text), cases, Sandbox(ENGINE, helpers=helpers))


def test_helpers_enter_where_their_annotations_say():
    text, failures = with_helpers(HELPERS, random_cases(["int"], ["int"]))
    rules = " ".join(text.split())
    assert "<int_list_call> ::= digits(<int>)" in rules
    assert "<float_call> ::= clamp(<float>, top=<float>)" in rules
    assert "<str_call> ::= shout(<str_list>)" in rules
    assert "<bool_call> ::= is_odd(<int>)" in rules
    assert not [failure for failure in failures if "TypeError" in failure]
    for name in ("vague", "broken", "LIMITS"):
        assert f"# {name} is left out" in text
        assert name not in terminals(read(text))


def test_the_users_names_win_over_the_grammars_own():
    source = "b = 'a'\nx = 'b'\nlen = 3\ndef sum(s: str) -> str: return s\nmax = [1]\nround = 1"
    text, failures = with_helpers(source, random_cases(["list[int]", "str"], ["int"]))
    assert "b_ = " in text and "for i, x_ in" in text
    assert "len(" not in terminals(read(text))
    assert not [failure for failure in failures if "TypeError" in failure]


def test_a_table_alone_is_solved(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("word,length\n" + "".join(f"{'é' * n}a,{n + 1}\n" for n in range(20)), "utf-8")
    result = g3p.run(train=str(table), seed=1, population=200, generations=20, threads=1)
    module = {}
    exec(result.program, module)
    assert result.solved and module["solve"]("é" * 30 + "a") == 31
