import json
from dataclasses import replace
from hashlib import sha256

import pytest

from g3p.errors import InputError
from g3p.problems import Cases, Problem, load_problem

CASES = Cases(
    inputs=((2**70, -0.0, [[], ["é\n"]]), (1, 0.1 + 0.2, []), (0, 1.0, [["1"]])),
    outputs=((True,), (False,), (True,)),
    input_types=("int", "float", "list[list[str]]"),
    output_types=("bool",),
    input_names=("a", "b", "c"),
    output_names=("d",),
)
PROBLEM = Problem("awkward", CASES, CASES.subset([1]), "<s> ::= λ", "s.bnf", {"k": [1.0]}, 2)


@pytest.mark.parametrize("problem", [PROBLEM, Problem("bare", CASES)])
def test_a_record_is_plain_json_that_keeps_every_value_and_type(problem):
    record = problem.to_record()
    stored = json.loads(json.dumps(record, allow_nan=False))
    assert stored == record
    assert repr(Problem.from_record(stored)) == repr(problem)


def damaged_records():
    """The record with each field in turn missing, or of a wrong type."""
    for part in (None, "train"):
        for key in PROBLEM.to_record()[part] if part else PROBLEM.to_record():
            for wrong in ("missing", 1.5, [[None]]):
                record = PROBLEM.to_record()
                fields = record[part] if part else record
                fields[key] = wrong
                if wrong == "missing":
                    del fields[key]
                yield record


def test_a_malformed_record_is_refused():
    record = PROBLEM.to_record()
    for malformed in [
        None,
        [],
        *damaged_records(),
        {**record, "edge_cases": 4},
        {**record, "train": {**record["train"], "outputs": [[True]]}},
        {**record, "train": {**record["train"], "outputs": [[1], [0], [1]]}},
        {**record, "test": load_problem("gcd").to_record()["test"]},
    ]:
        with pytest.raises(InputError, match="malformed"):
            Problem.from_record(malformed)


def test_the_same_cases_digest_alike_in_any_format(write):
    table = load_problem(train=write("n;half\n1;0,5\n2;1\n"))
    ponyge2 = load_problem(train=write("inval = [[1], [2]]\noutval = [[0.5], [1.0]]", "Train.txt"))
    assert table.digests() == ponyge2.digests()
    assert list(table.digests()) == ["train"]


def test_each_digest_follows_its_own_part():
    before, after = PROBLEM.digests(), replace(PROBLEM, train=CASES.subset([1, 0, 2])).digests()
    assert before["grammar"] == sha256("<s> ::= λ".encode()).hexdigest()
    assert [part for part in before if before[part] != after[part]] == ["train"]
