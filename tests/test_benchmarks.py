"""The benchmarks that reach into a run still fit it."""

from benchmarks import generations, scaling
from benchmarks.support import Bench
from tests.engines import needs_native

pytestmark = needs_native
BENCH = Bench(["gcd"], [], None, None, None, None, True)


def test_each_phase_of_a_generation_is_timed():
    (timing,) = generations.timings(BENCH.run("gcd", population=60), range(6))
    assert all(timing.phases[phase] > 0 for phase in ("vary", "evaluate", "select"))


def test_a_generation_is_repeated_from_given_trees():
    evolution = BENCH.run("gcd", population=10).evolution
    evolution.step()
    trees = [evolution.state.population.tree(number) for number in range(10)]
    assert scaling._cost(BENCH, "gcd", trees, "tree size", 2)[0] > 0
