"""Seeded programs return, once exported, what they returned as they stood, under CPython."""

import math
import random
import textwrap
from copy import deepcopy

import pytest

from g3p.errors import ProgramError
from g3p.problems.cases import Cases
from g3p.runner.build import problem_for, representation_for
from g3p.sandbox import Sandbox
from g3p.sandbox.export.importing import program_from_module
from g3p.sandbox.export.module import export
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.library import PROTECTED
from g3p.sandbox.python.limits import LimitError
from g3p.settings.schema import Settings
from tests.problems.paper import PAPER_PROBLEMS
from tests.sandbox.native.random_programs import RandomPrograms

pytestmark = pytest.mark.filterwarnings("ignore")

GENERATED_FOR = ("psb1/vector-average", "psb1/pig-latin", "psb1/negative-to-zero", "psb2/snow-day")
GENERATED_FOR += ("psb2/coin-sums", "psb1/string-lengths-backwards", "grade", "gcd")
SCALARS = {
    "int": [0, 1, -1, 2, 3, 5, -7, 15, 128, 1001],
    "float": [0.0, -0.0, 1.0, -2.5, 0.1, 1e-6, 3.0, 1e300],
    "bool": [False, True],
    "str": ["", "a", "7", " Ab c", "a,b,,a", "aaa"],
}


def fresh_value(type_name, rng):
    if type_name in SCALARS:
        return rng.choice(SCALARS[type_name])
    return [fresh_value(type_name[5:-1], rng) for _ in range(rng.choice([0, 1, 2, 4]))]


def outcome(function, *arguments):
    """Return the result's text, in which 1, 1.0 and True differ, or None for a failure."""
    try:
        return repr(function(*deepcopy(arguments)))
    except Exception:
        return None


def as_it_stands(program, cases, sandbox):
    inputs, outputs = input_names(len(cases.input_types)), output_names(len(cases.output_types))
    body = textwrap.indent(f"{program}\nreturn {', '.join(outputs)}", "    ")
    names = {"math": math, **PROTECTED}
    exec(f"def solve({', '.join([*inputs, *sandbox.constants])}):\n{body}", names)
    return lambda *row: names["solve"](*row, *deepcopy(list(sandbox.constants.values())))


def check(program, cases, sandbox, rng, rows=5):
    """Compare a program with its export on fresh inputs. Return how many gave outputs."""
    shape = len(cases.input_types), len(cases.output_types)
    engine, module, names = sandbox.python_engine(), export(program, cases, sandbox), {}
    guarded, original = engine.prepare(program, *shape), as_it_stands(program, cases, sandbox)
    read_back = engine.prepare(program_from_module(module, cases, sandbox), *shape)
    exec(module, names)
    returned = 0
    for _ in range(rows):
        row = [fresh_value(type_name, rng) for type_name in cases.input_types]
        given, context = deepcopy(row), f"{row}\n{program}\n{module}"
        try:
            outputs = guarded(row)
        except ProgramError as error:
            if isinstance(error.__cause__, LimitError):
                continue  # CPython might never finish.
        else:
            assert repr(read_back(row)) == repr(outputs), context
            names["solve"](*given)
            assert given == row, context
            returned += 1
        assert outcome(names["solve"], *row) == outcome(original, *row), context
    return returned


def check_grammar(name, grammar, seed, count):
    """Check random programs from a problem's own grammar, or from the one generated for it."""
    settings = Settings.of({"problem": name, "seed": 1, "builtin_grammar": grammar, "threads": 1})
    representation = representation_for(settings, problem_for(settings))
    texts, language = (
        representation.texts(representation.initializer.trees(count, seed)),
        representation.language,
    )
    rng = random.Random(seed)
    programs = [language.prefix + texts[number] for number in range(count)]
    return sum(check(program, language.train, language.sandbox, rng) for program in programs)


@pytest.mark.parametrize("name", PAPER_PROBLEMS)
def test_programs_of_a_built_in_grammar(name):
    assert check_grammar(name, "own", seed=1, count=15) > 15


@pytest.mark.parametrize("name", GENERATED_FOR)
def test_programs_of_a_generated_grammar(name):
    assert check_grammar(name, "generated", seed=1, count=15) > 15


class UntidyPrograms(RandomPrograms):
    """Programs full of what the rules look for, whose outputs leave most variables dead."""

    MORE = {  # noqa: RUF012
        "I": "i|j|0|1|-1|2|(I + I)|(I - I)|(I * 0)|(2 * I)|(I // 1)|(I % 1)|-(I)|min(I, min(I, I))"
        "|int(I)|mod(I, i)|divInt(I, len(S))|getIndexIntList(table, I)|getIndexIntList(L, 0)"
        "|sum([I for i, j in enumerate(L)])|(I if B else I if B else I)|(i if B else i)"
        "|((I if B else I) if I < I else I)|(I + 0)"
        "|sum(I for i, (j, t) in enumerate(zip(L, S)) if B)|sum(j for j in L)",
        "F": "x|0.0|1.0|(F + 0)|(F * 1)|(F * 1.0)|(F - 0.0)|(F + -F)|(F - -0)|(F / 1)|+F|sum(L)",
        "B": "b|(not B)|(not F < F)|(not I > I)|(True if I else False)|(B if B else True)|i > 0"
        "|(B) == False|i <= i|x == x|len(S) >= 0|(B or False)|(b and b)|I - I < 0"
        "|any([B for j in L])",
        "S": "s|t|(S + '')|(S + 'a' + 'b')|str(S)|''.join(t for t in S)|S[0:I]|S[:]"
        "|getCharFromString(S, -1)|' '.join([S for i, t in enumerate(S)])",
        "L": "xs|ys|[j for j in L]|[I for i, j in enumerate(L)]|[I for i in L for j in L]|L[:]",
        "A": "i = j|j = i|i = i + I|j = I + j|s = s + S + S|s = S + s|x = x + F - F|ys = ys + [I]"
        "|ys = ys + L|i, j = j, I|b = B|i = I|s = S|k = I|i = k",
        "H": "if B|if not B|if i > 0|while j > 0|for i, j in enumerate(ys)|for i, t in enumerate(S)"
        "|for k, (i, j) in enumerate(zip(L, L))",
    }

    def __init__(self, seed):
        super().__init__(seed)
        for kind, text in self.MORE.items():
            self.forms[kind] += text.split("|") * 2

    def program(self):
        output = self.rng.choice(["i", "j", "s", "x", "b", "xs", "ys", "I", "F", "B", "S", "L"])
        value = self.expand(output, 3) if output.isupper() else output
        return f"{self.PRELUDE}x = in3; b = in4\n{self.block(0, False)}res0 = {value}"

    def expand(self, kind, depth):
        return super().expand(kind, min(depth, self.rng.choice([1, 2, 3])))


def check_untidy(seed, count):
    programs, rng = UntidyPrograms(seed), random.Random(seed)
    cases = Cases((), (), ("int", "str", "list[int]", "float", "bool"), ("int",))
    sandbox, returned = Sandbox(constants={"table": [5, 6, 7]}, max_loops=100), 0
    for _ in range(count):
        program = programs.program()
        try:
            sandbox.python_engine().prepare(program, 5, 1)
        except ProgramError:
            continue
        returned += check(program, cases, sandbox, rng)
    return returned


def test_programs_with_every_operation():
    assert check_untidy(seed=1, count=200) > 400
