import random

from g3p.sandbox import Sandbox
from tests.engines import needs_native
from tests.sandbox.agreement import Referee
from tests.sandbox.generated import RandomPrograms, operand_rows, single_operations

pytestmark = needs_native


def test_each_operator_function_and_method_agrees_on_awkward_values():
    referee, rng = Referee(3, 2), random.Random(0)
    for program, arity in single_operations():
        referee.check(program, operand_rows(arity, rng, most=200))
    assert referee.counts["invalid"] == 0
    assert referee.counts["passed"] > 5000


def check_generated(make, count, **limits):
    programs = RandomPrograms(seed=1)
    referee = Referee(3, 2, Sandbox(constants={"table": [5, 6, 7]}, **limits))
    for _ in range(count):
        referee.check(make(programs), [programs.inputs() for _ in range(3)])
    return referee.counts


def test_random_programs_agree_and_nearly_all_are_covered():
    counts = check_generated(RandomPrograms.program, 600)
    assert min(counts["passed"], counts["failed"]) > 500
    assert counts["uncovered"] < 20


def test_random_programs_agree_at_a_tight_loop_limit():
    assert check_generated(RandomPrograms.program, 200, max_loops=7)["passed"] > 100


def test_the_native_engine_takes_no_text_that_python_rejects():
    counts = check_generated(RandomPrograms.mangled, 1500)
    assert counts["invalid"] > 500
    assert counts["passed"] > 100
