import signal

import numpy as np
import pytest

from g3p.errors import InputError
from g3p.problems import load_problem
from g3p.problems.cases import Cases
from g3p.problems.measures import PENALTY, Measure
from g3p.push.genomes import Genomes
from g3p.push.notation import read_genome
from g3p.push.representation import PushOptions, PushRepresentation
from g3p.push.setups import setup_for
from tests.push.reference import Reference
from tests.push.support import genes, needs_compiled

pytestmark = needs_compiled
COUNT_ODDS = "0 in1 vector_integer_iterate 2 integer_mod integer_add"
# Where the paper's runs looked for the output, and the error if there was none.
OUTPUTS = {
    **dict.fromkeys(["count-odds", "fuel-cost", "gcd", "scrabble-score"], ("integer", 1e6)),
    **dict.fromkeys(["fizz-buzz", "small-or-large"], ("string", 1e4)),
    "find-pair": ("output", 1e5),
    "grade": ("print", None),
}


def push_for(name, *programs, train=None, **options):
    train = train or load_problem(name).train
    seeds = [read_genome(text, 5, "") for text in programs]
    return PushRepresentation(setup_for(name, train), train, None, PushOptions(**options), 1, seeds)


@pytest.mark.parametrize("name", OUTPUTS)
def test_errors_are_the_distances_of_the_references_outputs(name):
    push = push_for(name, "1 output-one 2 output-two", max_init_length=80, step_limit=200)
    population, cases = push.create(40, np.random.default_rng(1)), np.array([150, 3, 60])
    (source, penalty), expected = OUTPUTS[name], []
    for individual in range(40):
        genome = genes(push.text(push.take(population, individual)))
        for case in cases:
            found = Reference(genome, push.train.inputs[case], 200).result()[source]
            outputs = {"print": [found], "output": found}.get(source, found[:1] or [None])
            wanted = push.train.outputs[case]
            missing = None in outputs
            expected.append(penalty if missing else Measure("distance").error(outputs, wanted))
    assert push.evaluate(population, np.arange(40), cases).ravel().tolist() == expected
    assert len(set(expected)) > 1


def test_several_outputs_add_their_distances_and_one_that_is_missing_costs_the_penalty():
    kinds = ("bool", "list[int]", "int", "int")
    train = Cases(((1,),), ((True, [1, 2, 3], 5, 6),), ("int",), kinds)
    programs = ("true [1 2 3] 6 5", "false [2 3 4] 5 6", "true [1 2 3] 5")
    for by_distance, expected in ((True, [0, 5, PENALTY]), (False, [0, 1, 1])):
        push = push_for(None, *programs, train=train, by_distance=by_distance)
        errors = push.evaluate(Genomes.of(push.seeds), np.arange(3), np.arange(1))
        assert errors.ravel().tolist() == expected


def test_a_flood_of_printed_text_is_scored_exactly():
    push = push_for("grade", f'exec_y "{"x" * 999}A" string_print')
    errors = push.evaluate(Genomes.of(push.seeds), np.arange(1), np.arange(200))[0]
    assert errors.tolist() == [400_000 - (letter == "A") for (letter,) in push.train.outputs]


def test_passes_are_counted_up_to_the_first_failure():
    push = push_for("count-odds", COUNT_ODDS, "0", "")
    order = np.argsort([count > 0 for (count,) in push.train.outputs], kind="stable")
    zeros = push.train.outputs.count((0,))
    assert push.count_passes(Genomes.of(push.seeds), np.arange(3), order).tolist() == [
        200,
        zeros,
        0,
    ]


def test_simplifying_removes_idle_genes_and_pairs_that_undo_each_other():
    idle = "true boolean_not print_newline close exec_pop 5 6 close"
    padded = f"{idle} 0 integer_inc in1 integer_dec vector_integer_iterate 2 integer_mod {idle}"
    push = push_for("count-odds", padded.replace("integer_mod", "integer_mod integer_add"))
    assert push.text(push.simplify(Genomes.of(push.seeds))) == f"{COUNT_ODDS}\n"


def test_elites_come_first_and_unchanged():
    push, rng = push_for("gcd"), np.random.default_rng(1)
    population = push.create(5, rng)
    children = push.vary(population, np.array([0, 0]), np.array([3]), rng)
    assert len(children) == 3
    assert children[0].tolist() == population[3].tolist()


@pytest.mark.parametrize(
    "damage",
    [
        {"genes": [0, 999]},
        {"genes": [0, -1]},
        {"genes": [0.0, 1.0]},
        {"genes": [[0], [1]]},
        {"offsets": [0, 3, 2]},
        {"offsets": [0, 1, 3]},
        {"offsets": [1, 1, 2]},
        {"offsets": np.array([0, 2**63, 2], np.uint64)},
        {"offsets": np.empty(0, int)},
    ],
)
def test_a_damaged_population_is_refused(damage):
    push, sound = push_for("gcd"), {"genes": np.array([0, 1]), "offsets": np.array([0, 1, 2])}
    assert len(push.unpack(sound)) == 2
    with pytest.raises(InputError, match="damaged"):
        push.unpack(sound | {name: np.array(value) for name, value in damage.items()})


def test_a_signal_gets_through_while_long_outputs_are_scored():
    train = Cases([f"{n}" + "ab" * 200 for n in range(10)], ["cd" * 400] * 10)
    push, rows = push_for(None, "in1", train=train), 500
    genome = push.take(push.create(10, np.random.default_rng(1)), 0)
    assert push.evaluate(genome, np.zeros(2, np.int64), np.arange(1)).tolist() == [[800], [800]]
    steps = push.scorer.steps * 5 * rows
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
        with pytest.raises(KeyboardInterrupt):
            push.scorer.errors(genome, np.zeros(rows, np.int64), np.arange(10))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert push.scorer.steps < steps / 4
