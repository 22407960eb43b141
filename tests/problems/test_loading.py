import json
from collections import Counter
from itertools import permutations

import pytest

from g3p.errors import G3PWarning, InputError
from g3p.problems import load_cases, load_problem
from g3p.problems.stable_random import StableRandom
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")

DOUBLES = "n,double\n" + "".join(f"{n},{2 * n}\n" for n in range(50))


@pytest.fixture
def psb_folder(write):
    """Edge cases are 0 to 9, which the random cases hold again."""

    def psb_folder(suffix, random_cases=3000):
        for part, numbers in (("edge", range(10)), ("random", range(random_cases))):
            objects = [{"input1": n, "output1": 2 * n} for n in numbers]
            text = {
                "csv": "input1,output1\n" + "".join(f"{n},{2 * n}\n" for n in numbers),
                "jsonl": "".join(json.dumps(case) + "\n" for case in objects),
                "json": json.dumps(objects, indent=1),
            }[suffix]
            path = write(text, f"{suffix}/twice-{part}.{suffix}")
        return path.parent

    return psb_folder


@pytest.mark.parametrize(
    ("file", "name"),
    [("twice.csv", "twice"), ("twice-train.csv.gz", "twice"), ("My Task/Train.txt", "My Task")],
)
def test_cases_alone_make_a_problem_named_after_their_file(write, file, name):
    problem = load_problem(train=write(DOUBLES, file))
    assert (problem.name, len(problem.train), problem.edge_cases) == (name, 50, 0)
    assert (problem.test, problem.grammar, problem.constants) == (None, None, {})


def test_types_are_inferred_over_training_and_test_cases_together(write):
    train = write("x,xs,y\n1,[],1\n2,[],2\n", "train.csv")
    test = write("Y,x,xs\nFizz,0.5,['a']\nBuzz,1,[]\nFizz,3,[]\n", "test.csv")
    problem = load_problem(train=train, test=test)
    assert repr(problem.train.inputs[0] + problem.train.outputs[0]) == "(1.0, [], '1')"
    assert problem.test.inputs[0] + problem.test.outputs[0] == (0.5, ["a"], "Fizz")
    assert problem.train.input_types == problem.test.input_types == ("float", "list[str]")


def test_json_strings_settle_the_type_of_a_csv_column(write):
    test = write('{"input1": 1, "output1": "1"}', "test.json")
    assert load_problem(train=write(DOUBLES), test=test).train.outputs[1] == ("2",)


def test_a_file_replaces_only_its_part_of_a_built_in_problem(write):
    builtin, path = load_problem("scrabble-score"), write("<s> ::= res0 = 1\r\n", "own.bnf")
    problem = load_problem("scrabble-score", grammar=path, train=write("word,score\n12,0\n"))
    assert (problem.grammar, problem.grammar_path) == ("<s> ::= res0 = 1\n", str(path))
    assert (problem.train.inputs, problem.edge_cases) == ((("12",),), 0)
    assert (problem.test, problem.constants) == (builtin.test, builtin.constants)


def test_a_built_in_problem_says_how_many_columns_are_outputs(write):
    path = write("numbers,sum,first,second\n[1 2],3,1,2\n")
    assert load_problem("find-pair", train=path).train.outputs == ((1, 2),)
    assert load_problem("find-pair", test=path).test.outputs == ((1, 2),)


def test_named_outputs_leave_the_built_in_cases_as_they_are(write):
    problem = load_problem("gcd", train=write("gcd,a,b\n2,4,6\n"), outputs=["gcd"])
    assert (problem.train.inputs, problem.test) == (((4, 6),), load_problem("gcd").test)


@pytest.mark.parametrize("part", ["train", "test"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [(DOUBLES, "have 1 input and 1 output"), ("a,b,c\n1,x,1\n", "'x' .* is not of type int")],
)
def test_cases_that_do_not_fit_the_remaining_built_in_ones_are_refused(write, part, text, cause):
    with pytest.raises(InputError, match=f"cases.csv.*{cause}.*gcd are int, int -> int"):
        load_problem("gcd", **{part: write(text)})


def test_built_in_types_give_way_once_all_cases_are_the_users(write):
    path = write("a,b,c\n1,0.5,1\n")
    assert load_problem("gcd", train=path, test=path).train.input_types == ("int", "float")


def test_a_holdout_is_a_seeded_fraction_of_the_training_cases(write):
    path = write(DOUBLES)
    first, again, other = (load_problem(train=path, holdout=0.2, seed=seed) for seed in (1, 1, 2))
    assert (len(first.train), len(first.test)) == (40, 10)
    assert sorted(first.train.inputs + first.test.inputs) == [(n,) for n in range(50)]
    assert first.test.outputs == tuple((2 * n,) for (n,) in first.test.inputs)
    assert first == again != other


@pytest.mark.parametrize(("share", "held"), [(0.001, 1), (0.999, 49)])
def test_a_holdout_leaves_a_case_on_each_side(write, share, held):
    assert len(load_problem(train=write(DOUBLES), holdout=share).test) == held


def test_a_holdout_keeps_count_of_the_edge_cases_left():
    whole, split = load_problem("gcd"), load_problem("gcd", holdout=0.5)
    edges = whole.train.inputs[: whole.edge_cases]
    assert split.edge_cases == sum(inputs in edges for inputs in split.train.inputs) < len(edges)


def test_contradictory_cases_get_a_warning(write):
    with pytest.warns(G3PWarning, match=r"cases 2 and 51 have the same inputs, \[1\]"):
        load_problem(train=write(DOUBLES + "1,3\n"))


def test_a_psb_folder_gives_every_edge_case_a_seeded_fill_and_unseen_test_cases(psb_folder):
    folder = psb_folder("csv")
    problem = load_problem(train=folder, seed=1)
    assert (problem.name, problem.edge_cases) == ("twice", 10)
    assert problem.train.inputs[:10] == tuple((n,) for n in range(10))
    assert (len(problem.train), len(problem.test)) == (200, 1000)
    assert len({*problem.train.inputs, *problem.test.inputs}) == 1200
    assert problem.test.outputs == tuple((2 * n,) for (n,) in problem.test.inputs)
    assert problem.train != load_problem(train=folder, seed=0).train == load_cases(folder)
    for suffix in ("jsonl", "json"):
        assert load_problem(train=psb_folder(suffix), seed=1) == problem


def test_a_small_psb_folder_has_no_test_cases(psb_folder):
    problem = load_problem(train=psb_folder("csv", random_cases=30))
    assert (len(problem.train), problem.test) == (30, None)


def test_a_psb_folder_prefers_json_which_has_types(write):
    write("input1,output1\n12,14\n", "psb/squares-edge.csv")
    path = write('{"input1": 12, "output1": "14"}', "psb/squares-edge.json")
    assert load_cases(path.parent).outputs == (("14",),)


@needs_shared
def test_each_psb1_folder_loads():
    problems = [load_problem(train=folder) for folder in sorted(SHARED.glob("samples/psb1/*"))]
    sizes = {p.name: (p.edge_cases, len(p.train), p.test and len(p.test)) for p in problems}
    assert (sizes["digits"], sizes["small-or-large"]) == ((15, 15, None), (27, 100, 1000))


def test_wrong_combinations_are_refused_with_their_cause(write, tmp_path):
    train = write(DOUBLES)
    write(DOUBLES, "two/a-edge.csv")
    for options, message in [
        ({}, "name a built-in problem, or give training cases"),
        ({"name": "fizzbuzz"}, r"Did you mean fizz-buzz\?"),
        ({"name": "x"}, "They are count-odds, "),
        ({"name": str(train)}, "use --train"),
        ({"train": tmp_path}, "no NAME-edge or NAME-random"),
        ({"train": write(DOUBLES, "two/b-edge.csv").parent}, "several problems: a, b"),
        ({"train": train, "test": write("a,b\n1,2\n", "b.csv")}, "the same header"),
        ({"train": train, "test": write("inval=[[1,2]]\noutval=[[3]]", "T.txt")}, "have 2 inputs"),
        ({"train": train, "test": write("n,double\nx,2\n", "c.csv")}, "c.csv:2: 'x'"),
        ({"train": train, "test": train, "holdout": 0.2}, "Use one of them"),
        ({"train": train, "holdout": 20}, "between 0 and 1"),
        ({"train": write("a,b\n1,2\n", "b.csv"), "holdout": 0.5}, "at least two cases"),
    ]:
        with pytest.raises(InputError, match=message):
            load_problem(**options)


def test_every_order_of_a_sample_is_equally_likely():
    rng = StableRandom(1)
    counts = Counter(tuple(rng.sample("abcd", 3)) for _ in range(24_000))
    assert counts.keys() == set(permutations("abcd", 3))
    assert all(abs(count - 1000) < 125 for count in counts.values())  # Four standard deviations.
