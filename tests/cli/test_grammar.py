import ast
import codecs
import json
import re
from pathlib import Path

import pytest

from g3p.problems import load_problem
from tests.shared import SHARED, needs_shared

ROOT = Path(__file__).parents[2]
TABLE = "age,name,score\n" + "".join(f"{n},{'ab' * n},{2 * n}\n" for n in range(1, 9))
DEEP = "".join(f"<r{n}> ::= <r{n + 1}>\n" for n in range(20)) + "<r20> ::= x | (<r20>)"


@pytest.fixture
def grammar(command):
    """Runs `g3p grammar ACTION g.bnf` on a text, beside the cases in t.csv."""
    Path("t.csv").write_text(TABLE)

    def call(action, text, *words, status=0):
        Path("g.bnf").write_bytes(text.encode() if isinstance(text, str) else text)
        return command("grammar", action, "g.bnf", *words, status=status)

    return call


@pytest.mark.parametrize(
    ("text", "programs"),
    [
        ('<s> ::= "é" | "λ"', {"é", "λ"}),
        ('<s> ::= "|" | \'"\' # note\n| "#"', {"|", '"', "#"}),
        ("# <old> ::= x\n<s> ::= a", {"a"}),
        ('<s> ::= "<a> ::= x"', {"<a> ::= x"}),
        (r'<s> ::= "\""', {'"'}),
        ("<c> ::= <e> < <e> | <e> >= <e>\n<e> ::= x", {"x < x", "x >= x"}),
        (codecs.BOM_UTF8 + "<s>\t::= é\r\n\t| b\r\n".encode(), {"é", "b"}),
        ("<s> ::= a | <t>\n<t> ::= b | <u>\n<u> ::= c", {"a", "b", "c"}),
        ("<s> ::= é | b".encode("utf-16"), {"é", "b"}),
        ("<s> ::= é | b".encode("cp1252"), {"é", "b"}),
    ],
)
def test_sampled_programs_are_the_text_as_written(grammar, text, programs):
    assert set(json.loads(grammar("sample", text, "-n", 40, "--json").out)) == programs


@pytest.mark.parametrize("action", ["check", "sample"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<s> ::= don't | b", ":1:12: .*never closed"),
        ("<s> ::= |", ":1:.*empty alternative. Write ''"),
        ("<s> ::= <itn>\n<int> ::= 1", ":1:9: <itn> is used in <s> .* Did you mean <int>"),
        ("<s> ::= <s>a", ":1:1: the rule <s> never ends"),
        ("<s> ::= a\n<s> ::= b", ":2:1: .*defined twice"),
        ("", ".*empty"),
        ("<s> := a", ":1:.*::="),
        ("<s> ::= “a”", ":1:9: .*curly"),
    ],
)
def test_a_broken_grammar_is_bad_input(grammar, action, text, message):
    assert re.match(f"g3p: error: g.bnf{message}", grammar(action, text, status=2).err)


def test_a_unit_cycle_is_checked_and_grown(grammar):
    text = "<r> ::= <r> and <r> | <b> | <r>\n<b> ::= True"
    assert "100% are valid Python" in grammar("check", text, "-n", 20).out
    assert set(grammar("sample", text).out.split()) == {"True", "and"}


def test_many_doubling_rules_are_checked(grammar):
    text = "".join(f"<a{n}> ::= <a{n + 1}><a{n + 1}> | x\n" for n in range(1, 150)) + "<a150> ::= x"
    out = grammar("check", text, "-n", 20).out
    assert "g.bnf:17:1: warning: <a17> never fits within the depth limit of 17" in out
    assert "--json shows 115 more" in out


def test_check_reports_as_json_even_on_a_broken_grammar(grammar):
    text = "<s> ::= res0 = <e>\n<e> ::= in0 | abs(<e> | -<e>"
    report = json.loads(grammar("check", text, "--train", "t.csv", "--json", "-n", 100).out)
    assert report["rules"][0] == {"name": "s", "line": 1, "alternatives": 1, "least_depth": 3}
    assert 0 < report["programs"]["valid_share"] < 1
    invalid, unread = report["findings"]
    assert (invalid["line"], invalid["column"], invalid["production"]) == (2, 15, "<e> ::= abs(<e>")
    assert (unread["kind"], report["broken"]) == ("unread-input", False)

    report = json.loads(grammar("check", "<s> ::= <t>", "--json", status=2).out)
    assert (report["broken"], report["findings"][0]["kind"]) == (True, "undefined")


def test_a_problem_and_helpers_supply_names(grammar):
    Path("h.py").write_text("def twice(x):\n    return 2 * x\n")
    text = "<s> ::= res0 = twice(scrabblescore[len(in0)])"
    assert "`scrabblescore` is an unknown name" in grammar("check", text).out
    supplied = ("--problem", "scrabble-score", "--helpers", "h.py", "-n", 5)
    assert grammar("check", text, *supplied).out.endswith("Found nothing wrong.\n")


def test_another_language_is_checked_by_its_rules_only(grammar):
    text = "<q> ::= SELECT a FROM t | SELECT b FROM t"
    assert "give --rules-only" in grammar("check", text).out
    assert "error: none of" in grammar("check", text, "--train", "t.csv", status=2).out
    assert grammar("check", text, "--rules-only").out.endswith("Found nothing wrong.\n")


def test_run_stops_on_a_broken_grammar_and_warns_of_a_doubtful_one(grammar, command):
    run = ("run", "--grammar", "g.bnf", "--train", "t.csv", "--generations", 1, "--population", 4)
    Path("g.bnf").write_text("<s> ::= res0 = (in0")
    assert "g3p: error: g.bnf:1:9: none of" in command(*run, status=2).err
    assert not Path("runs").exists()
    Path("g.bnf").write_text("<s> ::= result = in0 + len(in1)")
    refusal = command(*run, status=2).err
    assert "g3p: warning: g.bnf:1:1: no program sets the output res0" in refusal
    assert "g3p: error: g.bnf: every sampled program fails" in refusal
    assert not Path("runs").exists()
    Path("g.bnf").write_text("<s> ::= res0 = in0")
    assert "g3p: warning: g.bnf:1:1: no program reads the input in1" in command(*run).err


def test_the_seed_alone_picks_the_programs(command):
    first, again, other = (
        json.loads(command("grammar", "sample", "gcd", "-n", 7, "--seed", seed, "--json").out)
        for seed in (1, 1, 2**64 - 1)
    )
    assert first == again != other
    assert len(first) == 7
    assert all(ast.parse(program).body for program in first)
    assert command("grammar", "sample", "gcd", "-n", 7, "--seed", 1).out.startswith(
        f"# Program 1\n{first[0]}\n\n# Program 2\n"
    )


def test_a_range_takes_the_number_of_inputs_from_a_flag_or_the_cases(grammar):
    text = "<i> ::= GE_RANGE:dataset_n_vars"
    assert "give --train F or --inputs N" in grammar("sample", text, status=2).err
    assert set(grammar("sample", text, "-n", 40, "--inputs", 3).out.split()) == set("012")
    assert set(grammar("sample", text, "-n", 40, "--train", "t.csv").out.split()) == set("01")


@pytest.mark.parametrize("action", ["check", "sample", "expand"])
def test_a_range_of_the_cases_values_needs_the_cases(grammar, action):
    text = "<i> ::= GE_RANGE:dataset_n_os"
    assert "give --train F\n" in grammar(action, text, "--inputs", 3, status=2).err
    Path("labels.csv").write_text("x,y\n1,0\n2,1\n3,2\n4,1\n")
    shown = {"check": r"<i> +1 +3 ", "sample": "^[012\n]+$", "expand": r'"2"\n$'}[action]
    assert re.search(shown, grammar(action, text, "--train", "labels.csv").out)


@pytest.mark.parametrize(
    "program",
    [f"res0 = {'(' * 300}1{')' * 300}", f"{'for i in [1]:{:' * 25}res0 = 1{':}' * 25}"],
    ids=["parentheses", "loops"],
)
def test_a_run_is_refused_if_every_program_nests_too_deeply(grammar, command, program):
    Path("g.bnf").write_text(f"<s> ::= {program}")
    err = command("run", "--grammar=g.bnf", "--train=t.csv", status=2).err
    assert "warning: g.bnf:1:9: none of" in err
    assert re.search("error: g.bnf: every sampled .* nested", err)


def test_sampling_raises_only_the_depths_that_were_not_given(grammar):
    out, err = grammar("sample", DEEP, "-n", 100)
    assert "--max-init-depth 26 --max-depth 26" in err
    assert max(out.split(), key=len) == "((((x))))"
    assert "needs a depth of 22" in grammar("sample", DEEP, "--max-depth", 21, status=2).err
    assert set(grammar("sample", DEEP, "--min-init-depth", 28).out.split()) == {"((((((x))))))"}


@needs_shared
@pytest.mark.parametrize("name", ["Keijzer6.bnf", "pymax.pybnf"])
def test_ponyge2s_loose_grammars_are_sampled_and_checked(command, name):
    path = SHARED / "samples" / "ponyge2" / name
    programs = json.loads(command("grammar", "sample", path, "-n", 20, "--json").out)
    assert len({ast.dump(ast.parse(program)) for program in programs}) > 10
    assert "100% are valid Python" in command("grammar", "check", path, "-n", 20).out


def test_new_writes_the_grammar_that_a_run_would_and_overwrites_nothing(grammar, command):
    Path("h.py").write_text("LIMIT = 3\n\n\ndef twice(x: int) -> int:\n    return 2 * x\n")
    flags = ("--train", "t.csv", "--constant", "4321", "--helpers", "h.py")
    out, err = command("grammar", "new", *flags)
    assert "age (in0): int, name (in1): str -> score (res0): int" in err
    assert all(word in out for word in ("4321", "LIMIT", "twice"))
    command("run", *flags, "--generations", 1, "--population", 4, "--out", "run")
    assert [path.read_text() for path in Path("run").rglob("*.bnf")] == [out]

    assert command("grammar", "new", *flags, "--out", "new.bnf").out == ""
    again = command("grammar", "new", "--train", "t.csv", "--out", "new.bnf", status=2)
    assert "new.bnf: already exists" in again.err
    assert Path("new.bnf").read_text() == out


def test_new_takes_columns_types_and_a_problems_constants(grammar, command):
    flags = ("--train", "t.csv", "--output", "name", "--type", "age=float")
    assert "age (in0): float, score (in1): int -> name" in command("grammar", "new", *flags).err
    out = command("grammar", "new", "--problem", "scrabble-score").out
    assert "scrabblescore" in out
    assert out != load_problem("scrabble-score").grammar


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "name a command"),
        ("chek g.bnf", "Did you mean check?"),
        ("check", "required: F"),
        ("check none.bnf", "none.bnf: no such file"),
        ("sample fizbuzz", "Did you mean fizz-buzz?"),
        ("sample gcd --sed 1", "Did you mean --seed?"),
        ("sample gcd -n 0", "-n must be at least 1"),
        ("sample gcd --json --tree", "not allowed with"),
        ("sample gcd --inputs 2", "--inputs is not needed"),
        ("new", "give the cases with --train"),
        ("new --train t.csv --out none/g.bnf", "cannot be written"),
    ],
)
def test_bad_arguments_are_named(grammar, command, words, message):
    assert message in command("grammar", *words.split(), status=2).err


@pytest.mark.parametrize("action", ["check", "sample", "expand", "new"])
def test_each_action_has_help(command, action):
    assert f"\n  {action} " in command("grammar", "--help").out
    assert command("grammar", action, "-h").out.startswith(f"usage: g3p grammar {action} ")
