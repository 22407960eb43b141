"""Seeded programs that reach each operator, function and method with edge values."""

import itertools
import math
import random

from g3p.problems.cases import Cases
from g3p.sandbox.python.guards import Guards
from g3p.sandbox.python.library import METHODS, Library
from g3p.sandbox.python.limits import Limits

INTS = [0, 1, -1, 2, 3, -7, 63, 64, 127, 1001, 2**31, 2**53 + 1, 2**62, 2**63 - 1, -(2**63)]
FLOATS = [0.0, -0.0, 0.5, -2.5, 3.0, 1e-5, 0.1, 2.0**53, 2.0**63, 1e308, 5e-324]
FLOATS += [math.inf, -math.inf, math.nan]
STRINGS = ["", "a", " Ab c\t\n", "aaa", "a,b,,a", "12", "-1.5", "ßÉé", "İǅ😀", "\x1f\xa0x", "%d%%"]
STRINGS += ["%9999999999d", "ab" * 250]
LISTS = [[], [0], [3, 1, 2, 1], [2**63 - 1, 1, -2], [1, 1.0, True], [0.1, 0.2, 0.3], ["b", "", "a"]]
LISTS += [[None, None], [1, "a"], [math.nan, 1.0], [[1], [], [2, 3]], list(range(500))]
LISTS += [[[2, 1], [2], ["a"]], [[[1.0]], [[1]], []], [[0] * 499, [1] * 499], ["bb", [1, 2], "c"]]
LISTS += [[(1, "a"), (1.0, "b"), (0, None)], [{}, {}]]
TUPLES = [(), (1,), (2, 1), (2.0, True), ("a", "b"), (math.nan,), ((1, 2), [3, 4]), (0,) * 500]
DICTS = [{}, {1: 2, "a": None, 0.5: [1]}, {"a": None, 0.5: [1], True: 2.0}, {(2, 1): 0, None: {}}]
DICTS += [{2**53 + 1: 0, 2**63 - 1: math.nan}, dict.fromkeys(range(40), 1)]
VALUES = [*INTS, *FLOATS, True, False, None, *STRINGS, *LISTS, *TUPLES, *DICTS]

BINARY = ["+", "-", "*", "/", "//", "%", "**", "<<", ">>", "&", "|", "^"]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]
_LIBRARY = Library(Guards(Limits()), {})
FUNCTIONS = sorted([*_LIBRARY.functions, *(f"math.{name}" for name in _LIBRARY.math)])
METHOD_NAMES = sorted(set().union(*METHODS.values()))
DISPLAYS = ["in0, in1", "{in0: in1}", "{in0: 1, in1: 2}", "{x: in1 for x in in0}", "in0[in1, in2]"]
DISPLAYS += ["[y for x in in0 for y in x]", "list(zip(in0, in1, in2))", "dict(zip(in0, in1))"]
DISPLAYS += ["f'{in0}'", "f'{in0!r}{in1!a:.5}'", "f'{in0:{in1}}'", "f'{in0:8,.2f}{in1:03}'"]
KEYED_CALLS = [
    f"{name}({operands}, key={key})"
    for name in ("min", "max", "sorted")
    for operands in ("in0", "(x for x in in0)", "in0, in1", "in0, default=in1", "in0, reverse=in1")
    for key in ("abs", "lambda x: x", "str.upper", "in2.get", "in0.count")
]
VIEW_USES = [
    use.format(f"in0.{view}()")
    for view in ("keys", "values", "items")
    for use in (
        *("list({})", "len({})", "in1 in {}", "max({})", "dict({})", "sum({})", "''.join({})"),
        *("[(x,) for x in {}]", "list(reversed({}))", "list(enumerate({}))"),
    )
]
CHANGES = ["del in0[in1]", "del in0[in1:in2]", "in0.sort(key=str)", "in0.sort(reverse=in1)"]
CHANGES += ["for x in in0: in0[in1] = in2", "for x in in0: in0.pop(in1)"]


def single_operations():
    """Yield programs of one operation on in0, in1 and in2, each with how many of those it reads.

    res1 shows what became of the first operand.
    """
    statements = [f"res0 = {sign}in0" for sign in ("-", "+", "~", "not ")]
    for sign in [*BINARY, *COMPARISONS, "in", "not in", "and", "or"]:
        statements.append(f"res0 = in0 {sign} in1")
    statements += [f"res0 = in0\nres0 {sign}= in1" for sign in BINARY]
    statements += [f"res0 = 0\nif in0 {sign} in1: res0 = 1" for sign in COMPARISONS]
    statements += [f"res0 = in0 is {value}" for value in ("None", "not None", "True", "False")]
    for index in ("in1", "in1:", ":in1", "::in1", "in1:in2", "in1::in2", ":in1:in2"):
        statements += [f"res0 = in0[{index}]", f"res0 = in0[{index}] = in2"]
    statements += ["res0 = in0 < in1 <= in2", "res0 = in0 if in1 else in2", "res0 = [in0, in1]"]
    statements += ["in0[in1] += in2\nres0 = 0", "res0 = [x for x in in0]"]
    for count in range(4):
        arguments = [f"in{number}" for number in range(count)]
        statements += [f"res0 = {name}({', '.join(arguments)})" for name in FUNCTIONS]
        if count:
            statements += [f"res0 = in0.{m}({', '.join(arguments[1:])})" for m in METHOD_NAMES]
    statements += [f"res0 = list({call})" for call in ("reversed(in0)", "range(in0, in1, in2)")]
    statements += ["res0 = list(saveRange(in0, in1))", "res0 = len(range(in0, in1, in2))"]
    statements += ["res0 = sorted(in0, reverse=in1)", "res0 = sorted(in0, reverse=True)"]
    for name in ("min", "max", "sorted"):
        statements += [f"res0 = {name}(in0, {keyword})" for keyword in ("default=in1", "key=len")]
    statements += [f"res0 = {name}(range(in0))" for name in ("sum", "max", "math.prod")]
    statements += [f"res0 = {display}" for display in DISPLAYS + KEYED_CALLS + VIEW_USES]
    statements += [f"{statement}\nres0 = 0" for statement in CHANGES]
    statements += [f"{targets} = in0\nres0 = x" for targets in ("x,", "x, y", "y, (x, z)")]
    for statement in statements:
        arity = max([1] + [number + 1 for number in range(3) if f"in{number}" in statement])
        yield f"{statement}\nres1 = in0", arity


def operand_rows(arity, rng, max_rows):
    """Return every combination of edge values, or a sample if there are more than `max_rows`."""
    if len(VALUES) ** arity <= max_rows:
        rows = itertools.product(VALUES, repeat=arity)
    else:
        rows = ([rng.choice(VALUES) for _ in range(arity)] for _ in range(max_rows))
    return [[*row, 0, 0][:3] for row in rows]


class RandomPrograms:
    """Mostly well-typed programs, so that they run on, with the odd wrong type or name."""

    KINDS = "IFBSL"  # The letters that stand for a value of one type. Q is any sequence.
    PRELUDE = "i = in0; j = 3; x = 1.5; s = in1; t = 'a b'; xs = in2; ys = [4, 0, 5]; b = True\n"
    EPILOGUE = "res0 = [i, j, x, s, t, b]\nres1 = xs[:400] + ys[:400]\n"
    FORMS = {  # noqa: RUF012
        "I": "i|j|i|j|0|1|2|-3|7|1000|4611686018427387904|9223372036854775808|-9223372036854775808"
        "|I + I|I - I|(I * I)|I // I|I % I|-I|+I|(I) ** 2|I << 3|I >> I|I & I|I ^ I|abs(I)"
        "|min(I, I)|max(I, I, I, I)|divInt(I, I)|mod(I, I)|len(Q)|sum(L)|int(F)|round(F)|int(7.0)"
        "|getIndexIntList(L, I)|L[I]|saveOrd(S)|S.find(S)|L.count(I)|(I if B else I)|(I or I)"
        "|sum(map(lambda j: I, L))|max(I for i in L)|sum(1 for t in S if B)|math.floor(F)|L.pop()"
        "|(B)|math.gcd(I, I)|min(map(abs, L))|sum(range(I))|(I and I)|S.count(S)|table[I]",
        "F": "x|x|0.5|2.|1e3|.25|1e308|0.1234567890123456789|I|F + F|F - F|(F * F)|F / F|F // F"
        "|F % F|-F|div(F, F)|mod(F, F)|abs(F)|min(F, F)|float(I)|math.sqrt(F)|math.sin(F)|F ** F"
        "|math.log(F)|math.exp(F)|math.pi|round(F, 2)|round(F / 8, I)"
        "|round(I / 1000 + 0.0005, 3)|sum([F, F, F])|pdiv(F, F)|aq(F, F)|psqrt(F)|psqrt2(F)"
        "|plog(F)|rlog(F)|ppow(F, F)|ppow2(F, F)|math.atan(F)|math.pow(F, F)",
        "B": "b|True|False|not B|(B and B)|(B or B)|B and B|B or B|I < I|I == I|I >= I|I != I|F > F"
        "|I <= I < I|S == S|S < S|S in S|I not in L|L == L|L < L|S.startswith(S)|S.isalpha()"
        "|bool(Q)|any(B for i in L)|all(map(lambda t: B, S))|I in range(I)|(I) is None|any(L)",
        "S": "s|t|s|t|''|'a'|\"b c\"|'\\n\\x41\\u00e9\\101\\q'|'é#'|(S + S)|(S * I)|S[I:I]|S[::-1]"
        "|S.strip()|S.lstrip(S)|S.rstrip(S)|S.upper()|S.lower()|S.capitalize()|S.title()|str(I)"
        "|str(F)|str(L)|S.replace(S, S)|S.join(S.split())|saveChr(I)|getCharFromString(S, I)"
        "|S.join(map(str, L))|S.join(reversed(S))|(S if B else S)|S.join(saveSplit(S, S))",
        "L": "xs|ys|xs|ys|table|[]|[I]|[I, I, I, I]|(L + L)|(L * I)|L[I:]|L[:I]|L[I:I:I]|list(L)"
        "|sorted(L)|list(map(lambda i: I, L))|list(map(saveOrd, S))|list(filter(lambda j: B, L))"
        "|[I for i in L if B]|[I for i, j in enumerate(L)]|list(reversed(L))|list(range(I, I))"
        "|list(saveRange(I, I))|[I for j, t in zip(L, S)]|(L or L)|sorted(map(lambda i: I, L))",
        "Q": "S|L|range(I)",
        "A": "i = I|j = I|i += I|j *= I|j -= I|i, j = I, I|(j, i) = (I, I)|i = j = I|x = F|x /= F"
        "|s = S|t += S|b = B|xs = L|ys = L|ys = xs|xs += L|ys *= I|xs.append(I)|L.append(I)"
        "|ys.insert(I, I)|xs.extend(L)|ys.reverse()|xs.sort()|xs.remove(I)|ys[I] = I|xs[I] -= I"
        "|xs[I:I] = L|setListIndexTo(L, I, I)|deleteListItem(L, I)|xs, ys = L, L|pass|I"
        "|zs = [xs, ys]; zs[I].append(I)|zs = [xs]; zs.append(zs); ys = zs[0]|j = I # note",
        "H": "if B|if B|if Q|while B|for i in L|for j in range(I)|for t in S|for i in reversed(L)"
        "|for i, j in enumerate(L)|for j, i in zip(L, map(lambda i: I, L))|for j in (I for i in L)",
    }

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.forms = {kind: text.split("|") for kind, text in self.FORMS.items()}

    def program(self):
        return self.PRELUDE + self.block(0, False) + self.EPILOGUE

    def inputs(self):
        lists = [items for items in LISTS if all(type(item) is int for item in items)]
        rng = self.rng
        return [rng.choice(INTS[:9] * 3 + INTS), rng.choice(STRINGS), rng.choice(lists)]

    def mangled(self):
        """Return a program with a few characters dropped, repeated or added: seldom Python."""
        text = list(self.block(0, False))
        for _ in range(self.rng.randint(1, 3)):
            at = self.rng.randrange(len(text))
            junk = self.rng.choice(
                [*" \n\t\r\0\f\\'\"#(),.:;=<!*-_0e[]{}fé", " not ", " if ", "  "]
            )
            text[at] = self.rng.choice(["", text[at] * 2, junk, junk + text[at]])
        return self.PRELUDE + "".join(text) + self.EPILOGUE

    def block(self, depth, looping):
        indent, lines = "    " * depth, []
        for _ in range(self.rng.randint(1, 3)):
            if depth < 3 and self.rng.random() < 0.35:
                head = self.expand("H", 3)
                lines.append(f"{indent}{head}:\n{self.block(depth + 1, looping or head[0] != 'i')}")
                for clause in (f"elif {self.expand('B', 2)}", "else")[head[0] != "i" :]:
                    if self.rng.random() < 0.2:
                        lines.append(f"{indent}{clause}:\n{self.block(depth + 1, looping)}")
            elif looping and self.rng.random() < 0.1:
                lines.append(f"{indent}{self.rng.choice(['break', 'continue'])}\n")
            else:
                lines.append(f"{indent}{self.expand('A', 3)}\n")
        return "".join(lines)

    def expand(self, kind, depth):
        if kind in self.KINDS and self.rng.random() < 0.01:
            kind = self.rng.choice(self.KINDS + "U")
            if kind == "U":
                return self.rng.choice(["unset", "None"])
        forms = self.forms[kind]
        leaf = kind in self.KINDS and (depth <= 0 or self.rng.random() < 0.3)
        form = self.rng.choice([f for f in forms if not self.holes(f)] if leaf else forms)
        for at in reversed(self.holes(form)):
            form = form[:at] + self.expand(form[at], depth - 1) + form[at + 1 :]
        return form

    def holes(self, form):
        return [
            at
            for at, letter in enumerate(form)
            if letter in self.KINDS + "Q" and not form[at + 1 : at + 2].isalpha()
        ]


class NestedPrograms(RandomPrograms):
    """Programs of nested lists (N), pairs and filters, whose outputs show which lists are one."""

    KINDS = "IBSLN"
    PRELUDE = "i = in0; j = 3; s = in1; xs = in2; ys = [4, 0]; ns = [xs[:2], ys]; ms = []\n"
    EPILOGUE = "for ys in ns[:2]: ys.append(9)\nxs.append(8)\nres0 = ns\nres1 = [i, j, s, ms]\n"
    FORMS = {  # noqa: RUF012
        "I": "i|j|i|j|0|1|2|-1|I + I|I % 3|len(L)|len(N)|L[I]|sum(L)|N.count(L)|N.index(L)"
        "|sum(I for i in range(I) if B)|sum(j for j in range(10**6) if B)|sum(len(xs) for xs in N)"
        "|max(L, default=I)|min((I for i in L if B), default=I)|math.prod(L)|int(S)|L.pop()"
        "|math.prod(I for j in L)|sum([I for i, (j, s) in enumerate(zip(L, S)) if B])",
        "B": "True|i < j|j % 2|I < I|I != I|not B|(B or B)|L in N|N == N|N < N|L == N|any(N)"
        "|any(L for xs in N if B)|all(B for i in range(10**6) if B)"
        "|all([B for i, ys in enumerate(N)])",
        "S": "s|'12'|'a B'|str(I)|S[I:]|S.swapcase()|''.join(sorted(S))|max(S.split(), key=len)",
        "L": "xs|ys|xs|ys|table|[]|[1, 2, 3]|[I]|L[I:]|L[::-1]|(L + L)|N[I]|N[0]|N.pop()|max(N)"
        "|min(N, key=len)|max(N, default=L)|(L if B else L)|sorted(L, reverse=True)|min(L, L)"
        "|[I for i, j in enumerate(L) if B]|[I for xs in N]"
        "|[I for i, (j, i) in enumerate(zip(L, L))]"
        "|list(filter(lambda j: B, L))|[I for j, xs in zip(L, N) if B if B]|max(L for j in L)",
        "N": "ns|ms|ns|[[1], []]|[L]|[L, L, L, L]|(N + N)|(N * 2)|N[I:I]|N[::-1]|sorted(N)|list(N)"
        "|sorted(N, key=len)|[L for i in L]|[L for xs in N]|[L for i, xs in enumerate(N) if B]"
        "|[L for xs, ys in zip(N, N)]|[L for i, (xs, ys) in enumerate(zip(N, N))]|list(reversed(N))"
        "|list(map(lambda xs: L, N))|list(filter(lambda ys: L, N))|sorted(L for j in range(I))"
        "|[xs + xs for xs in N]|list(L for ys in (L for xs in N if B))",
        "Q": "L|N",
        "A": "i = I|j += I|s = S|xs = L|ys = L|ns = N|ms = N|ms = N|ms += N|N.append(L)"
        "|L.append(I)|L.extend(L)|ns.extend(N)|ms.insert(I, L)|ns[I] = L|ns[0][I] = I|ns.sort()"
        "|ns.reverse()|ms = [ms]|ms.append(ms)|setListIndexTo(N, I, L)|xs += L",
        "H": "if B|if Q|while B|for xs in N|for i, ys in enumerate(N)|for xs, ys in zip(N, N)"
        "|for i, (j, xs) in enumerate(zip(L, N))|for j, (i, j) in enumerate(enumerate(L))"
        "|for i in range(I)|for j in range(2000)|for j in (i for i in range(10**6) if B)"
        "|for i, j in zip(L, (I for j in L if B))|for ys in reversed(N)",
    }

    def inputs(self):
        rng = self.rng
        items = [rng.randint(-1, 3) for _ in range(rng.randint(0, 5))]
        return [rng.randint(-1, 4), rng.choice(["", "7", "-30", "b a", "Ab cd e"]), items]


class NumpyPrograms(RandomPrograms):
    """Programs in the NumPy dialect, over a float, an integer, a 0 or 1, and a boolean."""

    KINDS = "FB"
    CASES = Cases(inputs=[(0.5, 7, 0, True), (2.0, -1, 1, False)], outputs=[1.5, 2.5])
    PRELUDE = "u = 1.5; b = True\n"
    EPILOGUE = "res0 = u\nres1 = b\n"
    FORMS = {  # noqa: RUF012
        "F": "x[:, 0]|x[1]|x[:,-2]|x[0]|u|2|0.5|np.pi|F + F|F - F|(F * F)|F / F|-F|pdiv(F, F)|(B)"
        "|np.where(B, F, F)|np.sin(F)|np.exp(F)|np.log(F)|np.power(F, F)|np.clip(F, F, F)"
        "|np.ceil(F)|np.sign(F)|np.square(F)|np.add(F, F)|np.maximum(F, F)|aq(F, F)|plog(F)"
        "|np.where(F, x[9], F)|sum([F for u in [F, F]])|sum(map(lambda u: F, [F]))",
        "B": "x[:, 2]|x[3]|x[-1]|True|bool()|(F < F)|(F == F)|(F < F <= F)|~B|(B & B)|B ^ B|(B + B)"
        "|B * B|np.bitwise_or(B, B)|np.logical_and(F, B)|np.logical_not(F)|np.logical_xor(B, F)"
        "|np.where(B, B, B)|np.invert(B)|np.greater(F, F)|(not B)|np.multiply(B, B)",
        "A": "u = F|u = F|u += F|b = B|b = B|u, b = F, B|x[0] = F|b = b & B",
        "H": "if B|if F|for u in [F, F]",
    }

    def inputs(self):
        return [self.rng.choice(each) for each in (FLOATS, INTS[:6], [0, 1], [False, True])]
