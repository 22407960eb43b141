from g3p.grammar_check.sampled.checker import check_programs
from g3p.grammar_check.static import check_rules
from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.trees import TreeOptions

HEALTHY = """\
<program> ::= 'i0 = 0; res0 = 0'
              <code>
<code>    ::= <line> | <line>{::}<code>
<line>    ::= <var> = <int> | if <bool>:{:<code>:} | <var> += <int>
<bool>    ::= <int> < <int> | not <bool> | (<bool> <logic> <bool>)
<logic>   ::= and | or
<int>     ::= <var> | in0 | len(in1) | <number> | (<int> + <int>) | abs(<int>) | min(<int>, <int>)
<var>     ::= i0 | res0
<number>  ::= <digit> | 1<digit>
<digit>   ::= GE_RANGE:5
"""
CASES = Cases(
    tuple((n, "a" * n) for n in range(3)),
    tuple((2 * n,) for n in range(3)),
    ("int", "str"),
    ("int",),
    ("age", "name"),
    ("score",),
)


def with_mistake(old, new, text=HEALTHY):
    """The grammar with one change, and the line and column where the new text starts."""
    before, found, after = text.partition(old)
    assert found
    return before + new + after, (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)


def checked(text, cases=CASES, sandbox=None, count=100, seed=0, **options):
    report = check_rules(text, "g.bnf", None, TreeOptions(**options))
    check_programs(report, TreeOptions(**options), sandbox or Sandbox(), cases, count, seed)
    return report


def of_kind(report, kind):
    return [issue for issue in report.issues if issue.kind == kind]


def positions(report, kind):
    return [(issue.line, issue.column) for issue in of_kind(report, kind)]
