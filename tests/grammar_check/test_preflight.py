import pytest

from g3p.errors import G3PWarning, InputError
from g3p.grammar import parse_grammar
from g3p.grammar_check import preflight_checks
from g3p.grammar_check.sampled import checker, viability
from g3p.grammar_generation import generate_grammar
from g3p.problems import BUILTIN_PROBLEMS, load_problem
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from g3p.trees import TreeOptions
from g3p.trees.seeding import read_seeds
from tests.engines import ENGINES, needs_native
from tests.grammar_check.examples import CASES, HEALTHY, with_mistake
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")


def check(text, cases=CASES, sandbox=None, **keywords):
    grammar = parse_grammar(text, "g.bnf")
    preflight_checks(grammar, cases, sandbox or Sandbox(), TreeOptions(), **keywords)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(viability, "MAX_ROUNDS", 1)
    monkeypatch.setattr(viability, "INITIAL_TREES", 20)


@pytest.fixture
def quick_check(monkeypatch):
    """Check a problem's grammar, and fail if that takes the full check."""
    monkeypatch.setattr(checker, "SampleChecker", None)
    return lambda text, problem: check(text, problem.train, Sandbox(constants=problem.constants))


@pytest.mark.parametrize("name", BUILTIN_PROBLEMS)
def test_our_grammars_and_generated_ones_pass_the_quick_check(name, quick_check):
    problem = load_problem(name)
    quick_check(problem.grammar, problem)
    quick_check(generate_grammar(problem.train, named=problem.constants), problem)


@needs_shared
def test_the_papers_and_ponyge2s_grammars_pass_the_quick_check(quick_check):
    papers = (SHARED / "paper" / "grammars").glob("*.bnf")
    ponys = (SHARED / "samples" / "ponyge2").glob("*/*.bnf")
    problems = [load_problem(path.stem, grammar=path) for path in papers]
    problems += [load_problem(grammar=path, train=path.parent / "Train.txt") for path in ponys]
    assert len(problems) > len(BUILTIN_PROBLEMS)
    for problem in problems:
        quick_check(problem.grammar, problem)


@pytest.mark.parametrize(
    "text",
    [
        "<s> ::= res<z> = in<i> | res0 = <i>\n<i> ::= 0 | 1\n<z> ::= 0",
        "<s> ::= for forCounter% in in1:{:res0 = in0:}",
        "<e> ::= in0 | len(in1) | <e> + <e>",
        "<s> ::= res0 = {1: in0}[1] | res0 = \"f'{in1}'\"",
        "<s> ::= def f(x):{:return x:}[res0, y] = f(in0), in1",
    ],
)
def test_unusual_but_sound_grammars_raise_no_alarm(text):
    check(text)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("| len(in1)", "", "g.bnf:1:1: no program reads the input in1"),
        ("in0", "in0 | im0", "g.bnf:7:29: `im0` is an unknown name"),
        ("abs(<int>)", "abs(int)", "g.bnf:7:69: `int` is read as text"),
        ("abs(<int>)", "abs(<int>", "g.bnf:7:69: .* not valid Python"),
    ],
)
def test_a_probable_mistake_gets_one_warning(old, new, message, engine):
    with pytest.warns(G3PWarning, match=message) as caught:
        check(with_mistake(old, new)[0], sandbox=Sandbox(engine))
    assert len(caught) == 1


def test_an_output_that_is_never_set_is_named_before_the_refusal():
    with (
        pytest.warns(G3PWarning, match="no program sets the output res0"),
        pytest.raises(InputError, match="name 'res0' is not defined"),
    ):
        check(HEALTHY.replace("res0", "out"))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_grammar_without_a_valid_program_is_refused(engine):
    with pytest.raises(InputError, match=r"g.bnf:2:9: none of \d+ sampled programs is valid"):
        check("<s> ::= res0 = <e>\n<e> ::= (<v>\n<v> ::= in0 | in1", sandbox=Sandbox(engine))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("alternatives", "failure"),
    [
        ("res0 = <e> // 0 | res0 = 1 // 0 * <e> | res0 = in1[9]", "ZeroDivisionError"),
        ("res0 = <e> + in1", "TypeError: unsupported operand"),
        ("res0 = broken(<e>, in1)", "KeyError"),
        ("while in1 == in1: res0 = <e>", "limit passed: more than 1,000 loop"),
    ],
)
def test_a_grammar_that_never_runs_is_refused_with_its_commonest_failure(
    alternatives, failure, engine
):
    text = f"<s> ::= {alternatives}\n<e> ::= in0 | 1"
    sandbox = Sandbox(engine, helpers=Helpers("def broken(a, b): return {}[a]"))
    message = f"(?s)g.bnf: every .* commonest failure is: {failure}.* give --force"
    with pytest.raises(InputError, match=message):
        check(text, sandbox=sandbox)
    check(text, sandbox=sandbox, force=True)


def test_force_makes_a_warning_of_invalid_programs():
    with pytest.warns(G3PWarning, match="none of .* is valid"):
        check("<s> ::= res0 = (in0", force=True)


@needs_native
def test_a_grammar_that_rarely_works_is_not_refused(monkeypatch):
    text = "<s> ::= res0 = in0 // (1<d><d><d><d> == 14857) + len(in1)\n<d> ::= GE_RANGE:10"
    with pytest.raises(InputError):
        check(text)
    monkeypatch.undo()
    check(text)


def test_programs_that_work_only_beyond_the_initial_depth_count():
    check("<s> ::= res0 = in0 // (<n> > 9) + len(in1)\n<n> ::= 0 | 1 + <n> | 1+<n> | 1 +<n>")


def test_one_case_that_works_is_enough():
    cases = Cases(tuple((n,) for n in range(500)), ((0,),) * 500, ("int",), ("int",))
    check("<s> ::= res0 = 1 // (in0 == 377)", cases)


def test_a_seed_that_works_saves_the_grammar():
    text = f"<s> ::= res0 = in0 // (1{'<d>' * 9} == 1987654321) + len(in1)\n<d> ::= GE_RANGE:10"
    programs = {
        "good": "res0 = in0 // (1987654321 == 1987654321) + len(in1)",
        "bad": "res0 = in0 // (1000000000 == 1987654321) + len(in1)",
    }
    good, bad = read_seeds(parse_grammar(text), TreeOptions(), programs)
    check(text, seeds=[bad, good])
    with pytest.raises(InputError, match="every sampled program fails"):
        check(text, seeds=[bad])


def test_the_search_ends_when_a_small_grammar_has_no_new_program():
    search = viability.ViabilitySearch(Sandbox(), CASES)
    grammar = parse_grammar("<s> ::= res0 = in0 // 0 | res0 = in0 % 0", "g.bnf")
    assert not search.any_grown_runs(grammar, TreeOptions(), "")
    assert len(search.tried) == 2 and search.work < 2 * viability.INITIAL_TREES
