import json
from collections import Counter

import pytest

from g3p.problems import BUILTIN_PROBLEMS, load_problem
from g3p.problems.cases import Cases
from g3p.push.genes import RANDOM_INTEGERS, literal, parse_gene
from g3p.push.setups import PAPER_SETUPS, REGISTERS, STRING, OutputLocation, setup_for
from tests.problems.paper import PAPER_PROBLEMS
from tests.shared import SHARED, needs_shared


def cases(inputs, outputs, rows=((),)):
    return Cases(((),) * len(rows), tuple(rows), tuple(inputs.split()), tuple(outputs.split()))


def prefixes(setup):
    names = (gene for gene in setup.pool(0).genes if isinstance(gene, str))
    return {name.replace("-", "_").split("_")[0] for name in names} - {"exec", "integer", "boolean"}


@needs_shared
@pytest.mark.parametrize("name", PAPER_PROBLEMS)
def test_a_random_gene_is_uniform_over_the_slots_that_propeller_had(name):
    theirs = json.loads((SHARED / "push" / "instruction-sets.json").read_text())[name]
    train = load_problem(name).train
    pool = setup_for(name, train).pool(len(train.input_types))
    low, high = theirs["random_int"] or (0, -1)
    draw_table = Counter(map(literal, range(low, high + 1)))
    for slot in theirs["instructions"] + theirs["constants"]:
        draw_table[parse_gene(slot, 5)] += len(RANDOM_INTEGERS) if theirs["random_int"] else 1
    assert Counter(pool.genes[number] for number in pool.draw_table) == draw_table


@pytest.mark.parametrize(
    ("inputs", "outputs", "expected"),
    [
        ("int bool", "bool", set()),
        ("int", "str", {"string"}),
        ("str", "int", {"string", "char"}),
        ("list[int]", "int int", {"vector", "output"}),
    ],
)
def test_own_cases_get_the_instructions_of_their_types(inputs, outputs, expected):
    assert prefixes(setup_for(None, cases(inputs, outputs))) == {"close", *expected}


def test_outputs_are_in_order_from_the_top_but_two_integers_are_in_the_registers():
    assert setup_for(None, cases("int", "int int")).locations == REGISTERS
    locations = setup_for(None, cases("int", "int str int")).locations
    assert locations == (
        OutputLocation("integer", 0),
        OutputLocation("string", 0),
        OutputLocation("integer", 1),
    )


def test_words_that_recur_and_given_constants_are_genes():
    rows = [("yes",), ("once",), ("yes",)]
    setup = setup_for(None, cases("int", "str", rows), [[1, 2]])
    assert setup.constants == (0, 1, 2, "yes", [1, 2])
    assert "vector" in prefixes(setup)


def test_a_built_in_name_with_cases_of_other_types_is_a_problem_of_its_own():
    assert setup_for("gcd", cases("int int", "int")).locations == PAPER_SETUPS["gcd"].locations
    assert setup_for("gcd", cases("int int", "str")).locations == STRING


def test_a_built_in_problem_that_the_paper_lacks_gets_a_setup_from_its_types(monkeypatch):
    monkeypatch.setitem(BUILTIN_PROBLEMS, "new", BUILTIN_PROBLEMS["gcd"])
    train = load_problem("gcd").train
    assert setup_for("new", train) == setup_for(None, train) != setup_for("gcd", train)
