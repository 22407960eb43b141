"""Grammars built on tuples, dicts and the like: the same run on the two engines."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

import g3p
from benchmarks.support import SEED, Bench, print_heading, print_row
from benchmarks.tasks.draws import letters
from g3p.runner.build import problem_for
from g3p.runner.run import Run
from g3p.settings.schema import Settings

TRAINING_CASES = 200
# What all the grammars share. Each adds <start>, <statement>, <own_int> and <own_bool>.
COMMON = """
<block>     ::= <line> | <line>{::}<block>
<line>      ::= <statement> | <statement> | <int_var> = <int> | <int_var> += <int>
              | if <bool>:{:<block>:} | if <bool>:{:<block>:}else:{:<block>:}
<int>       ::= <int_var> | <digit> | <own_int> | <own_int> | (<int> <operator> <int>)
              | mod(<int>, <int>)
<int_var>   ::= i | j
<digit>     ::= 0 | 1 | 2 | 3
<operator>  ::= + | - | *
<bool>      ::= <int> <compare> <int> | <own_bool> | not <bool> | (<bool> and <bool>)
<compare>   ::= == | != | < | >=
"""
TUPLES = """
<start>     ::= i = j = 0; t = u = (0, 0); ps = list(zip(in0, in0[1:])){::}<block>{::}res0 = i
<statement> ::= <pair_var> = <pair> | i, j = <pair> | ps = <pairs> | ps.append(<pair>)
              | for t in <source>:{:<block>:} | for i, j in <source>:{:<block>:}
<pair>      ::= <pair_var> | (<int>, <int>) | <pair>[::-1] | divmod(<int>, 3) | max(<pair>, <pair>)
              | (<pair> + <pair>)[1:3] | min(<source>, default=<pair>) | tuple(sorted(<pair>))
<pair_var>  ::= t | u
<source>    ::= <pairs> | enumerate(in0) | zip(in0, in0[::-1])
<pairs>     ::= ps | sorted(<source>) | [<pair> for i, j in <source> if <bool>] | <pairs>[1:]
<own_int>   ::= <pair>[0] | <pair>[1] | sum(<pair>) | len(<pairs>) | <pairs>.count(<pair>)
<own_bool>  ::= <pair> <compare> <pair> | <pair> in <pairs> | <int> in <pair>
"""
DICTS = """
<start>     ::= i = j = 0; d = {}; e = {0: 1}{::}for i in in0:{:<block>:}res0 = <int>
<statement> ::= <dict_var>[<int>] = <int> | d[i] = d.get(i, 0) + <int> | <dict_var> = <dict>
              | if j in d:{:del d[j]:} | for i, j in <dict>.items():{:<block>:}
              | for j in <dict>:{:<block>:}
<dict>      ::= <dict_var> | <dict_var> | {<int>: <int>} | dict(<dict>) | dict(enumerate(in0))
              | {<int>: <int> for j in in0} | {j: i for i, j in <dict>.items() if <bool>}
<dict_var>  ::= d | e
<own_int>   ::= <dict>.get(<int>, <int>) | len(<dict>) | <dict_var>.pop(<int>, 0) | d[i]
              | <dict_var>.setdefault(<int>, <int>) | sum(<dict>.values())
              | max(<dict>.values(), default=0) | min(<dict>.keys(), default=<int>)
<own_bool>  ::= <int> in <dict> | <int> in <dict>.values() | <dict> == <dict>
"""
NESTED_LISTS = """
<start>     ::= i = j = 0; row = [0]; rows = [[1, 0], [0, 1]]{::}<block>{::}res0 = i
<statement> ::= row = <row> | rows = <rows> | rows.append(<row>) | row.append(<int>)
              | rows[0][-1] = <int> | for row in <rows>:{:<block>:} | for j in <row>:{:<block>:}
<rows>      ::= in0 | in0 | rows | sorted(<rows>) | <rows>[::-1] | (<rows> + [<row>])
              | [<row> for row in <rows>] | [row for row in <rows> if <bool>]
<row>       ::= row | <rows>[0] | <rows>[-1] | <row>[1:] | [<int>, <int>] | max(<rows>)
              | min(<row> for row in <rows>) | [<int> for row in <rows>]
<own_int>   ::= sum(<row>) | len(<rows>) | getIndexIntList(<row>, <int>) | max(<row>, default=0)
<own_bool>  ::= <row> in <rows> | <row> <compare> <row>
"""
SEVERAL_FORS = """
<start>     ::= i = j = 0; xs = in0{::}<block>{::}res0 = <int>
<statement> ::= xs = <list> | for i in <list>:{:<block>:}
<list>      ::= in0 | xs | <list>[1:] | [<int> <clauses>]
<clauses>   ::= for i in <list> for j in <list> | for i in <list> for j in <list> if <bool>
              | for i in <list> if <bool> for j in range(mod(i, 4))
              | for i, x in enumerate(in0) for j in in0[i + 1:]
<own_int>   ::= len(<list>) | sum(<int> <clauses>) | max((<int> <clauses>), default=0)
<own_bool>  ::= any(<bool> <clauses>) | <int> in <list>
"""
KEYS = """
<start>     ::= i = j = 0; w = "''"; ws = in0.split(){::}<block>{::}res0 = <word>
<statement> ::= w = <word> | ws = <words> | ws.sort(key=<key>) | ws.sort(key=<key>, reverse=<bool>)
<words>     ::= ws | in0.split() | <words>[1:] | sorted(<words>, key=<key>)
              | sorted(<words>, key=<key>, reverse=True)
<word>      ::= w | w | <word>[::-1] | <best>(<words>, key=<key>, default=w)
              | <best>(<word>, <word>, key=<key>)
<best>      ::= min | max
<key>       ::= len | str.upper | in0.count | lambda w: <int> | lambda w: <word>
              | lambda w: (<int>, <word>)
<own_int>   ::= len(w) | len(<word>) | saveOrd(<word>) | <word>.count("'e'")
<own_bool>  ::= <word> <compare> <word> | <word> in <words>
"""
F_STRINGS = """
<start>     ::= i = j = 0; s = res0 = "''"{::}<block>{::}res0 += <text>
<statement> ::= s = <text> | res0 += <text> | for j in range(3):{:<block>:}
<text>      ::= 'f"'<pieces>'"' | s | in1
<pieces>    ::= <piece> | <piece><pieces>
<piece>     ::= {<int>} | {<int>:<int_spec>} | {<int> / 60:.<digit>f} | {<name><text_spec>}
              | {<bool>} | ":" | " " | h
<name>      ::= s | in1 | in1.upper() | in1[0]
<int_spec>  ::= 02d | 02 | >4 | + | , | x | 0{<digit>}b
<text_spec> ::= "" | !r | :<8 | :.3 | :*^{<digit> + 5}
<own_int>   ::= in0 | in0 // 60 | in0 % 60 | len(<name>)
<own_bool>  ::= <name> in s | <name>.isupper()
"""
FUNCTIONS = """
<start>     ::= def f(xs, i):{:<body>:}res0 = f(in0, 0)
<body>      ::= j = 0{::}if not xs:{:return <digit>:}<block>{::}return <int>
<statement> ::= if <bool>:{:return <int>:} | j = f(xs[1:], <int>) | xs = <list>
<list>      ::= xs[1:] | xs[:-1] | xs[::2] | [x for x in xs[1:] if x <compare> <int>]
<own_int>   ::= xs[0] | xs[-1] | len(xs) | len(in0) | f(<list>, <int>)
<own_bool>  ::= <int> in xs | len(xs) == 1
"""


def numbers(random: Random) -> list[int]:
    return [random.randint(0, 9) for _ in range(random.randint(2, 12))]


def closest_neighbors(random: Random) -> tuple[Any, ...]:
    xs = numbers(random)
    return xs, min((abs(xs[at + 1] - xs[at]), at) for at in range(len(xs) - 1))[1]


def highest_count(random: Random) -> tuple[Any, ...]:
    xs = numbers(random)
    return xs, max(Counter(xs).values())


def largest_row_sum(random: Random) -> tuple[Any, ...]:
    rows = [numbers(random)[:6] for _ in range(random.randint(1, 6))]
    return rows, max(map(sum, rows))


def inversions(random: Random) -> tuple[Any, ...]:
    xs = numbers(random)
    return xs, sum(x > y for at, x in enumerate(xs) for y in xs[at + 1 :])


def alternating_sum(random: Random) -> tuple[Any, ...]:
    xs = numbers(random)
    return xs, sum(xs[::2]) - sum(xs[1::2])


def last_by_ending(random: Random) -> tuple[Any, ...]:
    words = [letters(random, 1, 7) for _ in range(random.randint(1, 10))]
    return " ".join(words), max(words, key=lambda word: (len(word) % 3, word[::-1]))


def timetable_line(random: Random) -> tuple[Any, ...]:
    minutes, place = random.randrange(24 * 60), letters(random, 2, 9)
    return minutes, place, f"{minutes // 60:02}:{minutes % 60:02} {place.upper():.3}"


@dataclass(frozen=True)
class Construct:
    """A grammar's own rules, and a task that draws a case: the inputs, then the output."""

    rules: str
    task: Callable[[Random], tuple[Any, ...]]

    def settings(self, cases: int = TRAINING_CASES) -> dict[str, Any]:
        random = Random(SEED)
        rows = [self.task(random) for _ in range(cases)]
        train = g3p.Cases([row[:-1] for row in rows], [row[-1:] for row in rows])
        return {"train": train, "grammar": self.rules + COMMON, "preset": "paper"}


CONSTRUCTS = {
    "Tuples": Construct(TUPLES, closest_neighbors),
    "Dicts": Construct(DICTS, highest_count),
    "`def` with recursion": Construct(FUNCTIONS, alternating_sum),
    "Nested lists": Construct(NESTED_LISTS, largest_row_sum),
    "Several `for`s": Construct(SEVERAL_FORS, inversions),
    "`key=` functions": Construct(KEYS, last_by_ending),
    "f-strings": Construct(F_STRINGS, timetable_line),
}


def on_both_engines(given: dict[str, Any]) -> list[g3p.Result]:
    """Return the results of a run with those settings, on the engines `auto` and `python`."""
    given = {"seed": SEED, "threads": 1, "keep_going": True, **given}
    both = [Settings.of(given | {"engine": engine}) for engine in ("auto", "python")]
    return [Run(problem_for(settings), settings).finish() for settings in both]


def main(bench: Bench) -> None:
    print_heading(
        "Whole runs of grammars built on each construct:",
        *("Construct", "Native share", "Times the Python engine's speed", "Identical run"),
    )
    size = {"population": 200, "generations": 5 if bench.quick else 20}
    for name, construct in CONSTRUCTS.items():
        native, python = on_both_engines(construct.settings() | size)
        ratio = python.seconds / native.seconds
        print_row([name, f"{native.native_share:.4f}", ratio, "yes" if native == python else "NO"])
