import json
import re
import subprocess
import sys

import pytest

import g3p
from tests.push.fuzzing import HOSTILE, check_against_reference
from tests.push.reference import Reference
from tests.push.support import genes, left, needs_compiled
from tests.shared import SHARED, needs_shared

pytestmark = needs_compiled


@needs_shared
def test_all_of_propellers_executions_are_reproduced():
    lines = (SHARED / "push" / "vectors.jsonl").read_text().splitlines()
    assert len(lines) == 800
    for number, vector in enumerate(map(json.loads, lines)):
        states = [g3p.push.execute(vector["genome"], vector["inputs"])]
        if number % 8 == 0:
            states.append(Reference(vector["genome"], vector["inputs"]).result())
        for state in states:
            found = {name: state[name] for name in vector["stacks"]}
            assert json.dumps(found) == json.dumps(vector["stacks"]), number


def test_random_genomes_leave_what_the_reference_does():
    check_against_reference(seed=1, count=400)


def test_a_close_ends_the_innermost_block_and_remaining_blocks_come_out_empty():
    printed = left("close exec_print 1 exec_if 2 exec_dup 3 close 4 close 5 exec_s 6")["p"]
    assert printed == "(1 :exec_if (2 :exec_dup (3) 4) (5 :exec_s (6) () ()))"


def test_the_program_is_the_first_step_and_an_input_takes_two():
    assert left("1 2 3", step_limit=3) == {"i": [2, 1]}
    assert left("in1", [5], step_limit=2) == {}
    assert left("in2 in1", [5, "a"], step_limit=5) == {"i": [5], "s": ["a"]}
    assert left("0 " + "integer_inc " * 3000) == {"i": [1998]}


def test_an_input_is_lost_if_exec_is_full():
    assert left("in1" + " boolean_not" * 99, [5]) == {"i": [5]}
    assert left("in1" + " boolean_not" * 100, [5]) == {}


def test_literals_and_inputs_are_limited_as_they_are_pushed():
    state = left("in1 in2 in3 -3000000", [10**30, "a" * 1001, [-(10**30)] * 1001])
    assert state == {"i": [-(10**6), 10**6], "s": ["a" * 1000], "v": [[-(10**6)] * 1000]}
    assert left("[3000000] exec_print [3000000]") == {"v": [[10**6]], "p": "([3000000])"}


def test_the_empty_vector_passes_the_limit_of_its_stack():
    assert left("[] " * 150 + "[1] vector_integer_swap")["v"] == [[]] * 148


def test_a_block_of_over_100_points_is_pushed_as_an_empty_one():
    def runs(size):
        return left("0 exec_dup " + "integer_inc " * size)["i"][0] / size

    assert (runs(99), runs(100)) == (2, 1)


def test_on_exec_a_vector_equals_a_block_of_the_same_integers():
    for vector, equal in (("[1 2]", True), ("[2 1]", False), ("[1]", False)):
        assert left(f"exec_swap 1 2 close exec_eq close {vector}") == {"b": [equal]}


def test_nesting_and_printing_have_no_limit():
    depth = 30_000
    printed = g3p.push.execute(["exec_print", *["exec_dup"] * depth])["print"]
    assert printed == "(" + ":exec_dup (" * depth + ")" * (depth + 1)
    assert len(g3p.push.execute(genes(f'exec_y "{"a" * 1000}" string_print'))["print"]) == 400_000


def test_the_genomes_that_need_most_memory_end():
    assert [len(g3p.push.execute(genome)) for genome in HOSTILE] == [7] * len(HOSTILE)


@pytest.mark.parametrize(
    ("genome", "inputs", "message"),
    [
        (["integer_ad"], [], "no Push instruction 'integer_ad'. Did you mean integer_add?"),
        (["in0"], [1], "counts its inputs from in1"),
        (["in2"], [1], "there is no in2, as the number of inputs is 1"),
        ([3], [], "a gene is a name or a literal"),
        ([{"int": "3"}], [], "a gene is a name or a literal"),
        ([], [1.5], "lists of integers, not 1.5"),
        ([], [["a"]], "lists of integers, not ['a']"),
        ("in1", [1], "must each be a list"),
    ],
)
def test_bad_genes_and_inputs_are_named(genome, inputs, message):
    with pytest.raises(g3p.InputError, match=re.escape(message)):
        g3p.push.execute(genome, inputs)


def test_without_the_compiled_interpreter_push_says_so_and_grammars_run():
    script = """
import sys
sys.modules["g3p.push.native.machine"] = None
import g3p
g3p.run("gcd", population=10, generations=1)
assert "g3p.push" not in sys.modules
g3p.run("gcd", system="push")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "InputError: Push needs g3p's compiled modules" in done.stderr
