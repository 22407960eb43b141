"""The suites' problems that runs seldom solve have solutions in their generated grammars.

So it is the search that fails there, as docs/results/suites.md says.
"""

import pytest

import g3p
from tests.engines import needs_native

DIGITS = "for i, x in enumerate([int(d) for d in str(abs(in0))])"
PAIRS = "for i, (x, y) in enumerate(zip(in0, in1))"
SOLUTIONS = {
    "psb1/checksum": """
items = [ord(x) for i, x in enumerate(in0)]
res0 = 'Check sum is ' + chr(((sum(items) % 64) + 32))
""",
    "psb1/collatz-numbers": """
res0 = 1
b = in0
while b > 1:
    res0 += 1
    b = ((b // 2) if b % 2 == 0 else ((b * 3) + 1))
""",
    "psb1/digits": f"""
items = [str((x if (i > 0 or in0 > 0) else (0 - x))) {DIGITS}]
res0 = '\\n'.join(items[::-1])
""",
    "psb1/wallis-pi": """
res0 = 1.0
for x in range(in0):
    res0 = (res0 * (((x + 2) + (x % 2)) / ((x + 3) - (x % 2))))
""",
    "psb1/x-word-lines": """
res0 = ''
for i, x in enumerate(in0.split()):
    res0 += (('' if i == 0 else ('\\n' if i % in1 == 0 else ' ')) + x)
""",
    "psb2/cut-vector": """
b = sum([(i == 0 or sum(in0[:i]) < sum(in0[i + 1:])) for i, x in enumerate(in0)])
res0 = in0[:b]
res1 = in0[b:]
""",
    "psb2/solve-boolean": """
res0 = False
for i, x in enumerate(in0):
    if in0[i - 1] == '&':
        res0 = res0 and x == 't'
    else:
        res0 = res0 or x == 't'
""",
    "psb2/luhn": """
items = [(x if i % 2 != 0 else ((x * 2) - ((x // 5) * 9))) for i, x in enumerate(in0)]
res0 = sum(items)
""",
    "psb2/mastermind": f"""
b = sum([x == y {PAIRS}])
res0 = (sum([in0[:i].count(x) < in1.count(x) for i, x in enumerate(in0)]) - b)
res1 = b
""",
    "psb2/shopping-list": f"""
items = [((x * (100.0 - y)) / 100.0) {PAIRS}]
res0 = sum(items)
""",
}


@needs_native
@pytest.mark.parametrize("problem", SOLUTIONS)
def test_the_generated_grammar_has_a_solution_within_the_presets_limits(tmp_path, problem):
    (tmp_path / "known.txt").write_text(SOLUTIONS[problem].lstrip())
    result = g3p.run(problem, start_from=tmp_path / "known.txt", generations=1, seed=1)
    assert result.success
