import random
import re

import pytest

from g3p.errors import InputError
from g3p.push.genes import literal, parse_gene
from g3p.push.notation import (
    genome_text,
    looks_like_push,
    program_text,
    program_tokens,
    read_genome,
)
from tests.push.fuzzing import random_genome


def test_a_program_shows_each_block_on_a_line_of_its_own():
    genome = read_genome('close in1 exec_if "a b" close exec_dup [1 -2] close true close 7', 1, "")
    assert (
        program_text(genome)
        == '(in1 exec_if\n  ("a b")\n  (exec_dup\n    ([1 -2])\n   true)\n 7)\n'
    )


def test_a_genome_reads_back_as_itself_and_its_program_as_the_same_program():
    rng = random.Random(1)
    awkward = [literal(text) for text in ('"', "\\", "# (", "close", "é\n\ud800", ")")]
    for _ in range(100):
        genome = [parse_gene(gene, 2) for gene in random_genome(rng)] + awkward
        assert read_genome(genome_text(genome), 2, "") == genome
        assert list(program_tokens(read_genome(program_text(genome), 2, ""))) == list(
            program_tokens(genome)
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# a comment\n in1 integer_ad", "p:2:6: there is no Push instruction 'integer_ad'. Did"),
        ("in2", "p:1:1: there is no in2"),
        ("(in1 (1))", "p:1:6: the parentheses do not fit"),
        ("(exec_if (1) 2)", "p:1:14: the parentheses do not fit"),
        ("(in1\n", "p:1:5: the parentheses do not fit"),
        ("(exec_dup 1 close)", "p:1:11: the parentheses do not fit"),
        ('"open', "a string is in double quotes"),
        ("[1 a]", "a vector is integers in brackets"),
        ("[1", "a vector is integers in brackets"),
        ("1.5", "there is no Push instruction '1.5'"),
        ("[9999999999]", "must be within ±2,147,483,647"),
    ],
)
def test_a_syntax_error_is_named_with_its_place(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_genome(text, 1, "p")


def test_push_is_told_from_python():
    assert all(map(looks_like_push, ['# Solved\n(in1 "a" [1] 3 integer_mod)', "exec_y"]))
    assert not any(map(looks_like_push, ["in1", "(in1)", "res0 = integer_add(1)", "close = 1", ""]))
