"""`Problem`, and its conversion to and from the JSON that run folders store."""

import json
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from g3p.errors import InputError
from g3p.problems.cases import Cases, Value, to_record
from g3p.problems.value_types import has_type, parse_type


@dataclass(frozen=True)
class Problem:
    """What a run has to solve. `load_problem` makes one.

    Attributes:
        name: A built-in problem's name, or one taken from the training file's.
        train: The cases that guide evolution.
        test: The unseen cases that judge a solution, if there are any.
        grammar: The grammar's BNF text, or None if one is to be generated.
        grammar_path: The grammar's file, for messages, or `<grammar>` if it was given as text.
        constants: Values that programs may read, by name.
        edge_cases: How many of the first training cases are fixed, not random; 0 if unknown.
        tolerance: How far a float output may be off, if the problem itself says so.
    """

    name: str
    train: Cases
    test: Cases | None = None
    grammar: str | None = None
    grammar_path: str | None = None
    constants: dict[str, Value] = field(default_factory=dict)
    edge_cases: int = 0
    tolerance: float | None = None

    def to_record(self) -> dict[str, Any]:
        """Return plain JSON data, from which `from_record` makes an equal problem."""
        return {
            "name": self.name,
            "train": to_record(self.train),
            "test": None if self.test is None else to_record(self.test),
            "grammar": self.grammar,
            "grammar_path": self.grammar_path,
            "constants": deepcopy(self.constants),
            "edge_cases": self.edge_cases,
            **({} if self.tolerance is None else {"tolerance": self.tolerance}),
        }

    @classmethod
    def from_record(cls, record: Any) -> "Problem":
        """Rebuild a problem from `to_record`'s data. Raise InputError if it is malformed."""
        test = _field(record, "test", dict, type(None))
        problem = cls(
            name=_field(record, "name", str),
            train=_cases_from_record(_field(record, "train", dict)),
            test=None if test is None else _cases_from_record(test),
            grammar=_field(record, "grammar", str, type(None)),
            grammar_path=_field(record, "grammar_path", str, type(None)),
            constants=dict(_field(record, "constants", dict)),
            edge_cases=_field(record, "edge_cases", int),
            tolerance=_field(record, "tolerance", float) if "tolerance" in record else None,
        )
        if not 0 <= problem.edge_cases <= len(problem.train):
            raise _malformed("edge_cases is not a number of training cases")
        if problem.test and _shape(problem.test) != _shape(problem.train):
            raise _malformed("the training and test cases have different columns")
        return problem

    def digests(self) -> dict[str, str]:
        """Return the SHA-256 of each part that the problem has: `grammar`, `train`, `test`.

        Only the cases' types and values are hashed, so headers and file format make no difference.
        """
        from hashlib import sha256

        texts = {
            "grammar": self.grammar,
            "train": _canonical_json(self.train),
            "test": None if self.test is None else _canonical_json(self.test),
        }
        return {
            part: sha256(text.encode()).hexdigest()
            for part, text in texts.items()
            if text is not None
        }


def _canonical_json(cases: Cases) -> str:
    parts = [cases.input_types, cases.output_types, cases.inputs, cases.outputs]
    return json.dumps(parts, separators=(",", ":"))


def _shape(cases: Cases) -> tuple[int, int]:
    return len(cases.input_types), len(cases.output_types)


def _cases_from_record(record: Any) -> Cases:
    inputs, input_types, input_names = _columns_from_record(record, "input")
    outputs, output_types, output_names = _columns_from_record(record, "output")
    if not inputs or len(inputs) != len(outputs):
        raise _malformed(f"it has {len(inputs)} rows of inputs and {len(outputs)} of outputs")
    return Cases(inputs, outputs, input_types, output_types, input_names, output_names)


def _columns_from_record(
    record: Any, side: str
) -> tuple[tuple[tuple[Value, ...], ...], tuple[str, ...], tuple[str, ...]]:
    """Return the rows, types and names of one side, which is "input" or "output"."""
    rows = _field(record, f"{side}s", list)
    types = _field(record, f"{side}_types", list)
    names = _field(record, f"{side}_names", list)
    if len(names) not in (0, len(types)) or any(type(name) is not str for name in names):
        raise _malformed(f"{side}_names does not name each column")
    if not all(map(_is_type, types)):
        raise _malformed(f"{side}_types holds something that is not a type")
    if any(type(row) is not list or len(row) != len(types) for row in rows) or not all(
        map(has_type, zip(*rows, strict=True), types)
    ):
        raise _malformed(f"the {side}s of some case are not {', '.join(types)}")
    return tuple(map(tuple, rows)), tuple(types), tuple(names)


def _is_type(type_name: Any) -> bool:
    try:
        return type(type_name) is str and parse_type(type_name) == type_name
    except InputError:
        return False


def _field(record: Any, key: str, *allowed: type) -> Any:
    if type(record) is not dict or key not in record:
        raise _malformed(f"{key} is missing")
    if type(record[key]) not in allowed:
        raise _malformed(f"{key} is not a {allowed[0].__name__}")
    return record[key]


def _malformed(cause: str) -> InputError:
    return InputError(f"the stored problem is malformed: {cause}.")
