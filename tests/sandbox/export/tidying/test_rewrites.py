"""What each rewrite prints, and where it must hold back."""

import re
import textwrap

import pytest

from g3p.problems.cases import Cases
from g3p.sandbox import Sandbox
from g3p.sandbox.export.module import export
from g3p.sandbox.export.tidying import passes
from g3p.sandbox.helpers import Helpers

CASES = Cases((), (), ("int", "str", "list[int]", "float", "bool"), ("int",))
NAMES = {"N": "in0", "S": "in1", "L": "in2", "X": "in3", "B": "in4"}
SANDBOX = Sandbox(constants={"table": [5, 6, 7]})


def tidied(program, sandbox=SANDBOX):
    """Return the body of the export. Capitals in both stand for the inputs."""
    for short, name in NAMES.items():
        program = re.sub(rf"\b{short}\b", name, program)
    body = export(program, CASES, sandbox).partition("in4):\n")[2]
    for short, name in NAMES.items():
        body = body.replace(name, short)
    return textwrap.dedent(body).strip()


def pairs(table):
    """Split lines of `before => after`. A line without an arrow must stay as it is."""
    rows = [line.split(" => ") for line in table.strip().splitlines()]
    return [(row[0].strip(), row[-1].strip()) for row in rows]


EXPRESSIONS = """
divInt(N - 6, 3) => (N - 6) // 3
mod(N, len(S) + 1) + div(X, 2) => N % (len(S) + 1) + X / 2
mod(N, 0) + divInt(N, -2) => 2 * N
mod(7, N)
mod(7, len(S))
mod(7, N) if N > 0 else mod(8, N) => 7 % N if N > 0 else mod(8, N)
mod(7, N) if N >= 0 else 1
[mod(N, i) for i in range(1, 9)] => [N % i for i in range(1, 9)]
[saveOrd(c) for c in S] => [ord(c) for c in S]
sum(map(saveOrd, S)) => sum(map(ord, S))
saveOrd(S)
saveChr(N) => chr(N % 128)
saveSplit(S, ', ') => S.split(', ')
saveSplit(S, S)
list(saveRange(0, 5)) => list(range(5))
list(saveRange(0, N))
getIndexIntList([4, 5], N) => [4, 5][N % 2]
getIndexIntList([], N) => 0
getIndexIntList(L, -1) => L[-1] if L else 0
getIndexIntList(L, 1)
getCharFromString(S, 0) + getCharFromString(S, -1) => S[:1] + S[-1:]
int(3.0) * (2 + 5) => 21
10 ** 9
1 / 3
1 // 0
9 ** 9 ** 9
(0 - 2) ** N => (-2) ** N
(N + 0) * 1 // 1 => N
X * 1.0 - 0 => X
X + 0
N * 1.0
B + 0
S + '' + (S + 'a') + 'b' => S + S + 'ab'
N + -1 => N - 1
N + -9223372036854775808
X - -X => X + X
--N => N
N % 1 => 0
N - (3 - N) => 2 * N - 3
L[0] * 0
X - (3 - X)
not N == 1 => N != 1
not 1 < N => N <= 1
not X < 1
N - len(S) <= 0 => N <= len(S)
X - X == 0
not not N => bool(N)
B == False => not B
N <= N => True
X <= X
len(S) < 0 => False
True and (B and (N > 1 and True)) => B and N > 1
N and True
L[0] > 1 and False
N if B else N => N
N if L[0] else N
1 if not B else 2 => 2 if B else 1
True if N > 1 else False => N > 1
True if N else False => bool(N)
B if N > 1 else False => N > 1 and B
min(min(N, 3), min(N, len(S))) => min(N, 3, len(S))
min(X, min(1.0, X))
int(N) + abs(len(str(S))) => N + len(S)
S[0:N] + S[:] => S[:N] + S
[x + 1 for i, x in enumerate(L)] => [x + 1 for x in L]
[i * i for i, x in enumerate(L)] => [i * i for i in range(len(L))]
[1 for i, x in enumerate(L) if True] => [1 for _ in L]
[x * y for i, (x, y) in enumerate(zip(L, L[1:]))] => [x * y for x, y in zip(L, L[1:])]
[i * y for i, (x, y) in enumerate(zip(L, S))] => [i * y for i, (_, y) in enumerate(zip(L, S))]
[i for i, x in enumerate(reversed(L))] => [i for i, _ in enumerate(reversed(L))]
[x for i, x in enumerate(L)] => list(L)
sum([x for x in L]) => sum(L)
' '.join(x for x in S) + ''.join(x for x in S) => ' '.join(S) + S
sum([x * x for x in L]) => sum(x * x for x in L)
any([x > 1 for x in L]) => any(x > 1 for x in L)
any([9 // x > 1 for x in L])
list(map(lambda x: x + 1, L)) => [x + 1 for x in L]
sum(filter(lambda x: x > 1, L)) => sum(x for x in L if x > 1)
"""


@pytest.mark.parametrize(("expression", "expected"), pairs(EXPRESSIONS))
def test_an_expression(expression, expected):
    assert tidied(f"res0 = {expression}") == f"return {expected}"


PROGRAMS = {
    "dead stores and copies": (
        "i0 = N; i1 = 0; li0 = []\nres0 = 5\npass\ni1 = i0\nres0 = i1 * i0",
        "return N * N",
    ),
    "a copy of what then changes": (
        "a = N\nwhile N > 9:\n    N = mod(a, N) - 1\nres0 = a",
        "a = N\nwhile N > 9:\n    N = a % N - 1\nreturn a",
    ),
    "a dead store that may fail": ("a = L[0]\nres0 = 1", "a = L[0]\nreturn 1"),
    "a variable that may be unset": (
        "if B:\n    a = 1\nb = a\nres0 = 1",
        "if B:\n    a = 1\nb = a\nreturn 1",
    ),
    "a loop that only feeds itself": (
        "a = 0; b = []\nfor x in L:\n    if x > a:\n        a += x\n    b.append(a)\nres0 = 1",
        "return 1",
    ),
    "a loop that may not end": ("while N:\n    a = 1\nres0 = 1", "while N:\n    pass\nreturn 1"),
    "constant conditions": (
        "b = False\nwhile b:\n    N += 1\nif b:\n    res0 = 1\nelse:\n    res0 = N",
        "return N",
    ),
    "an unused index and updates": (
        "res0 = 0\nfor i, x in enumerate(L):\n    res0 = x + res0\n    res0 = res0 + x * x - 1",
        "res0 = 0\nfor x in L:\n    res0 += x + x * x - 1\nreturn res0",
    ),
    "an index that is read after the loop": (
        "i = 0\nfor i, x in enumerate(S):\n    N = N + 2\nres0 = i * N",
        "i = 0\nfor i in range(len(S)):\n    N += 2\nreturn i * N",
    ),
    "an index into a list that grows": (
        "res0 = 0\nfor i, x in enumerate(L):\n    if i < 3:\n        L.append(i)\n    res0 += i",
        "L = list(L)\nres0 = 0\nfor i, _ in enumerate(L):\n    if i < 3:\n        L.append(i)\n"
        "    res0 += i\nreturn res0",
    ),
    "a list of its own grows in place": (
        "res0 = []\nfor x in L:\n    if x:\n        if B:\n            res0 = res0 + [x]",
        "res0 = []\nfor x in L:\n    if x and B:\n        res0.append(x)\nreturn res0",
    ),
    "a shared list does not": (
        "res0 = L\nfor x in S:\n    res0 = res0 + [1]",
        "res0 = L\nfor _ in S:\n    res0 = res0 + [1]\nreturn res0",
    ),
    "a list that changes under another name": (
        "a = table\na.pop()\nres0 = getIndexIntList(table, N)",
        "table = [5, 6, 7]\ntable.pop()\nreturn getIndexIntList(table, N)",
    ),
    "calls that change a list": (
        "res0 = L.pop() - L.pop()",
        "L = list(L)\nreturn L.pop() - L.pop()",
    ),
    "a table": (
        "res0 = getIndexIntList(table, N)",
        "table = [5, 6, 7]\nreturn table[N % len(table)]",
    ),
    "a swap with a dead half": (
        "a = N * N\nif B:\n    a, N = N, a\nres0 = N + 1",
        "a = N * N\nif B:\n    N = a\nreturn N + 1",
    ),
    "a temporary": (
        "items = [x * x for x in L]\nres0 = sum(items)",
        "return sum(x * x for x in L)",
    ),
    "a temporary that may fail is not made conditional": (
        "a = L[0]\nres0 = a if B else 0",
        "a = L[0]\nreturn a if B else 0",
    ),
    "overwritten results become returns": (
        "res0 = str(N)\nif N % 3 == 0:\n    res0 = 'Fizz'\nif N % 5 == 0:\n    res0 = 'Buzz'",
        "if N % 5 == 0:\n    return 'Buzz'\nelif N % 3 == 0:\n    return 'Fizz'\n"
        "else:\n    return str(N)",
    ),
    "a returned condition": ("res0 = False\nif N > 1:\n    res0 = True", "return N > 1"),
    "a chain that goes on in its first branch": (
        "res0 = (2 if 20 <= N else 1) if 10 <= N else 0",
        "if N < 10:\n    return 0\nelif N >= 20:\n    return 2\nelse:\n    return 1",
    ),
    "a chain within an expression": (
        "res0 = 'Got ' + ('F' if N < 5 else ('C' if N < 8 else 'A')) + '.'",
        "if N < 5:\n    value = 'F'\nelif N < 8:\n    value = 'C'\nelse:\n    value = 'A'\n"
        "return 'Got ' + value + '.'",
    ),
    "a variable with a builtin's name": ("sum = N + 0\nres0 = sum * sum", "return N * N"),
    "a variable with the name of a builtin that a rule needs": (
        "len = int(); a = 1\nres0 = [i + len for i, x in enumerate(L)]",
        "len = 0\nres0 = [i + len for i, x in enumerate(L)]\nreturn res0",
    ),
    "a generator that outlives its statement": (
        "a = 1\ng = (x + a for x in L)\na = 2\nres0 = sum(g)",
        "a = 1\ng = (x + a for x in L)\na = 2\nres0 = sum(g)\nreturn res0",
    ),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program(name):
    program, expected = PROGRAMS[name]
    assert tidied(program) == expected


def test_a_helper_is_called_as_often_as_before_even_under_a_protected_name():
    sandbox = Sandbox(helpers=Helpers("def mod(a, b): return a"))
    program = "a = mod(7, 2)\nres0 = mod(N, 3) - mod(N, 3)"
    assert tidied(program, sandbox) == "a = mod(7, 2)\nreturn mod(N, 3) - mod(N, 3)"


def test_the_work_on_a_huge_program_is_bounded(monkeypatch):
    program = "res0 = 0\n" + "res0 = res0 + L[0] * 1\n" * 20
    assert "* 1" not in tidied(program)
    monkeypatch.setattr(passes, "MAX_WORK", 100)
    assert tidied(program).count("* 1") == 20


def test_deeply_nested_loops_take_no_exponential_time():
    lines = [f"{' ' * n}a{n} = 0\n{' ' * n}for x{n} in L:" for n in range(20)]
    total = " + ".join(f"a{n}" for n in range(20))
    updates = "; ".join(f"a{n} += 1" for n in range(20))
    program = "\n".join(["res0 = 0", *lines, f"{' ' * 20}res0 += {total}; {updates}"])
    assert tidied(program).count("for _ in L") == 20
