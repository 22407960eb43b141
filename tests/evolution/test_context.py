"""The context's facts, against independent ones."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest

import g3p
from g3p.problems import load_problem
from g3p.push.notation import read_genome
from tests.toy_problems import impossible, interrupt, outcome

CASES = g3p.Cases(
    inputs=[(n, n % 4) for n in range(-6, 14)], outputs=[n**3 % 17 for n in range(20)]
)
# A text shows its tree: each letter, digit and bracket is one node.
GRAMMAR = "<e> ::= (<e> + <e>) | (<e> // <e>) | in0 | in1 | 1 | 2"
SMALL = {"population": 30, "generations": 6, "seed": 1, "max_init_depth": 5, "max_depth": 7}
pytestmark = pytest.mark.filterwarnings("ignore:about .* executions failed")


def contexts(**settings):
    seen = []
    g3p.run(**{"train": CASES, "grammar": GRAMMAR, **SMALL, **settings}, callback=seen.append)
    return seen


def by_cpython(program, inputs):
    try:
        return (eval(program, {"in0": inputs[0], "in1": inputs[1]}),)
    except ZeroDivisionError:
        return None


def facts(context):
    arrays = (context.cases, context.sizes, context.ages, context.parents, context.outputs.counts)
    return [array.tolist() for array in arrays], list(context.programs), list(context.outputs)


@pytest.mark.parametrize("engine", ["auto", "python"])
@pytest.mark.parametrize("sampler", ["informed:interval=2", "random", "all"])
def test_outputs_are_cpythons_and_sizes_are_the_trees(engine, sampler):
    seen = contexts(engine=engine, sampler=sampler)
    assert [context.generation for context in seen] == list(range(6))
    for context in seen:
        rows = [[by_cpython(p, CASES.inputs[c]) for c in context.cases] for p in context.programs]
        assert list(context.outputs) == rows
        right = [
            [row[at] == CASES.outputs[c] for at, c in enumerate(context.cases)] for row in rows
        ]
        assert (context.errors == 0).tolist() == right
        columns = list(zip(*rows, strict=True))
        counts = [[columns[at].count(each) for at, each in enumerate(row)] for row in rows]
        assert context.outputs.counts.tolist() == counts
        nodes = [len(re.findall(r"\(|in\d|\d", program)) for program in context.programs]
        assert context.sizes.tolist() == nodes
    assert any(None in row for context in seen for row in context.outputs)


def test_reading_everything_changes_no_run_on_any_number_of_threads():
    settings = {"problem": "grade", "population": 200, "generations": 4, "seed": 1}
    one, three = [], []
    read = g3p.run(**settings, threads=1, callback=lambda context: one.append(facts(context)))
    g3p.run(**settings, threads=3, callback=lambda context: three.append(facts(context)))
    assert one == three
    assert read == g3p.run(**settings)


@pytest.mark.parametrize("more", [{}, {"borrowing": 0.5, "crossover": 0.3}, {"restart": 3}])
def test_an_age_is_one_more_than_the_oldest_parents(more):
    seen = contexts(immigrants=3, elites=2, **more)
    assert (seen[0].ages == 0).all() and (seen[0].parents == -1).all()
    for before, now in pairwise(seen):
        ages = [max((1 + before.ages[p] for p in two if p >= 0), default=0) for two in now.parents]
        assert now.ages.tolist() == ages
        is_restart = now.generation == more.get("restart")
        assert ages.count(0) == (30 if is_restart else 3)
        for row in () if is_restart else range(2):
            assert now.programs[row] == before.programs[now.parents[row, 0]]
            assert now.parents[row, 1] == -1
    assert len(set(seen[-1].ages.tolist())) > 1


@pytest.mark.parametrize("more", [{"mutations": 0}, {"crossover": 0, "mutations": 0}])
def test_a_child_has_its_first_parents_root_and_only_its_parents_leaves(more):
    """Every first tree has leaves of its own, so a child shows where it came from."""
    grammar = "<e> ::= max(<e>, <e>) | min(<e>, <e>) | <n>\n<n> ::= GE_RANGE:5000"
    first, second = contexts(grammar=grammar, generations=2, elites=0, **more)
    for child, (one, other) in zip(second.programs, second.parents.tolist(), strict=True):
        parents = [first.programs[row] for row in (one, other) if row >= 0]
        assert set(re.findall(r"\d+", child)) <= set(re.findall(r"\d+", " ".join(parents)))
        assert child[:3] == parents[0][:3] or child in parents[0] or child.isdigit()
    assert (second.parents[:, 1] >= 0).any() == ("crossover" not in more)


@dataclass
class Pairs:
    def select(self, errors, count, rng):
        rows = np.arange((count + 1) // 2)
        return np.stack([rows, len(errors) - 1 - rows]).T


@pytest.mark.parametrize("threads", [1, 3])
def test_a_selector_may_say_who_mates_with_whom(threads):
    seen = contexts(selector=Pairs(), crossover=1, elites=3, population=200, threads=threads)
    couples = [sorted(two) for two in seen[2].parents[3:].tolist()]
    assert couples == [[row // 2, 199 - row // 2] for row in range(197)]


@pytest.mark.parametrize("problem", ["find-pair", "grade", "fizz-buzz"])
def test_push_has_the_same_context(problem):
    seen, train = [], load_problem(problem).train
    settings = {"population": 21, "generations": 2, "immigrants": 2, "selector": Pairs()}
    g3p.run(problem, system="push", seed=1, **settings, callback=seen.append)
    context, inputs = seen[1], len(train.input_types)
    pool = [row for pair in range(10) for row in (pair, 20 - pair)][:19]
    assert context.parents.tolist() == [[row, -1] for row in pool] + [[-1, -1]] * 2
    assert context.ages.tolist() == [1] * 19 + [0] * 2
    for program, size, outputs in zip(
        context.programs, context.sizes, context.outputs, strict=True
    ):
        genes = read_genome(program, inputs, "")
        named = [g if isinstance(g, str) else {KINDS[type(g.value)]: g.value} for g in genes]
        state = g3p.push.execute(named, train.inputs[context.cases[0]])
        found = {
            "find-pair": tuple(state["output"]),
            "grade": (state["print"],),
            "fizz-buzz": (*state["string"], None)[:1],
        }[problem]
        assert (size, outputs[0]) == (len(genes), None if None in found else found)


KINDS = {int: "int", bool: "bool", str: "str"}


def test_a_sampler_sees_the_individuals_and_the_training_cases_for_nothing():
    seen = []

    class Looking:
        def sample(self, context):
            seen.append((context.programs[3], context.outputs[3], context.ages, context.train))
            return [0, 1]

    result = g3p.run(train=CASES, grammar=GRAMMAR, sampler=Looking(), **SMALL)
    assert result.executions == 6 * 30 * 2
    for generation, (program, outputs, ages, train) in enumerate(seen):
        assert outputs == [by_cpython(program, inputs) for inputs in CASES.inputs]
        assert (ages == generation).all() and train.inputs == CASES.inputs


def test_the_arrays_cannot_be_changed():
    [context] = contexts(generations=1)
    for array in (context.errors, context.cases, context.sizes, context.ages, context.parents):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@dataclass
class YoungPairs:
    def select(self, errors, count, rng, context):
        keys = context.ages + context.outputs.counts.sum(axis=1) + context.parents[:, 0]
        return rng.choice(keys.argsort(kind="stable")[:6], ((count + 1) // 2, 2))


@pytest.mark.parametrize("system", ["grammar", "push"])
def test_the_context_survives_a_checkpoint(tmp_path, system):
    settings = impossible(tmp_path, selector=YoungPairs(), immigrants=2, elites=1)
    if system == "push":
        settings = {k: v for k, v in settings.items() if "depth" not in k and k != "grammar"}
    calm, resumed = [], []
    g3p.run(**settings, system=system, out=tmp_path / "calm", callback=calm.append)
    interrupt(lambda: g3p.run(**settings, system=system, out=tmp_path / "run"), generation=7)
    g3p.resume(tmp_path / "run", selector=YoungPairs(), callback=resumed.append)
    assert list(map(facts, resumed)) == list(map(facts, calm[8:]))
    assert outcome(tmp_path / "run") == outcome(tmp_path / "calm")


def test_immigrants_are_not_copies_of_a_seed(tmp_path):
    (tmp_path / "seed.txt").write_text(seed := "((((in0 + 1) + 2) + in1) // (2 + 1))")
    seen = contexts(start_from=tmp_path / "seed.txt", immigrants=4)
    assert seed in seen[0].programs
    assert not any(seed in context.programs[-4:] for context in seen[1:])


def test_a_selector_named_in_a_script_can_pick_the_smallest_of_the_best():
    @g3p.selector("smallest-elite")
    @dataclass
    class SmallestElite:
        def select(self, errors, count, rng, context):
            return np.full(count, np.lexsort([context.sizes, errors.sum(axis=1)])[0])

    seen = []
    given = {"population": 40, "elites": 0, "generations": 4, "seed": 1, "callback": seen.append}
    g3p.run("gcd", selector="smallest-elite", **given)
    for before, now in pairwise(seen):
        standings = list(zip(before.errors.sum(axis=1), before.sizes, strict=True))
        assert {standings[row] for row in now.parents[:, 0]} == {min(standings)}
