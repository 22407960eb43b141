import pytest

from g3p.errors import G3PWarning, InputError
from g3p.grammar import parse_grammar
from g3p.grammar_check import preflight_checks
from g3p.grammar_check.sampled import checker
from g3p.grammar_generation import generate_grammar
from g3p.problems import BUILTIN_PROBLEMS, load_problem
from g3p.sandbox import Sandbox
from g3p.sandbox.helpers import Helpers
from g3p.trees import TreeOptions
from tests.engines import ENGINES
from tests.grammar_check.examples import CASES, HEALTHY, with_mistake
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")


def check(text, cases=CASES, sandbox=None):
    preflight_checks(parse_grammar(text, "g.bnf"), cases, sandbox or Sandbox(), TreeOptions())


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


def test_an_output_that_is_never_set_is_only_a_warning():
    with pytest.warns(G3PWarning, match="no program sets the output res0"):
        check(HEALTHY.replace("res0", "out"))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_grammar_without_a_valid_program_is_refused(engine):
    with pytest.raises(InputError, match=r"g.bnf:2:9: none of \d+ sampled programs is valid"):
        check("<s> ::= res0 = <e>\n<e> ::= (<v>\n<v> ::= in0 | in1", sandbox=Sandbox(engine))


def test_no_program_is_run(tmp_path):
    mark = tmp_path / "called"
    sandbox = Sandbox(helpers=Helpers(f"def touch(x): open({str(mark)!r}, 'w').close()"))
    check("<s> ::= res0 = touch(in0) | res0 = in1", sandbox=sandbox)
    with pytest.warns(G3PWarning, match="no program reads"):
        check("<s> ::= res0 = touch(in0)", sandbox=sandbox)
    assert not mark.exists()
    sandbox.run("res0 = touch(1)")
    assert mark.exists()
