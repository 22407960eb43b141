"""Seeded programs of tuples, dicts, several `for`s, `key=` functions, f-strings and `def`s."""

from tests.sandbox.native.random_programs import NestedPrograms, RandomPrograms

CONSTANTS = {
    "table": [5, 6, 7],
    "grid": [[1, 2], [3], []],
    "prices": {"a": 1, 2: 0},
    "steps": ((0, 1), (1, 0)),
}
SPEC_PARTS = [
    ["", "", "", "<", ">", "^", "=", "*<", "0>", "9^", "é>", "\0<", "<<"],
    ["", "", "", "", "+", "-", " "],
    ["", "", "", "", "0", "0", "#"],
    ["", "", "1", "4", "7", "12", "999", "1001"],
    ["", "", "", ",", ",", "_"],
    ["", "", "", ".0", ".1", ".3", ".25", ".40", ".1001", "."],
    ["", "", "", "d", "s", "f", "f", "%", "b", "o", "x", "X", "e", "g", "c", "\0", "ff"],
]


def random_spec(rng):
    return "".join(map(rng.choice, SPEC_PARTS))


class ConstructPrograms(NestedPrograms):
    """T is a tuple, D a dict, P a list of pairs, M a dict of lists, K a key, and Y a function."""

    KINDS = "IBSLNTDPMKY"
    PRELUDE = (
        "i = in0; j = 3; s = in1; xs = in2; ys = [4, 0]; ns = [xs[:2], ys]; t = (1, i)\n"
        "d = {1: 2, i: 0, 0: 1}; e = {}; m = {0: ys}; ps = [(2, 1), (0, 5)]\n"
    )
    EPILOGUE = "ys.append(9)\nd[7] = 7\nres0 = [d, e, m, ns]\nres1 = i, j, s, xs, t, ps\n"
    FORMS = {  # noqa: RUF012
        "I": "i|j|i|j|0|1|2|-1|I + I|I % 3|len(Q)|T[0]|T[I]|sum(T)|T.count(I)|D.get(K, I)|D[K]"
        "|D.pop(K, I)|D.setdefault(K, I)|sum(D.values())|len(D.items())|max(D.keys(), default=I)"
        "|min(L, key=Y, default=I)|max(L, key=Y)|max(I, I, I, key=Y)|max(d, key=d.get, default=0)"
        "|min(L, key=L.count)|max((I for i in L if B), key=Y, default=I)|divmod(I, I)[1]|L.pop()"
        "|min(D.values(), default=I)|max(D.keys(), key=Y, default=I)|sum(1 for t in zip(D, L))"
        "|sum(I for i in L for j in range(I) if B)|sum(I for i, j in D.items())|prices.get(K, 0)",
        "B": "True|i < j|j % 2|I < I|not B|(B or B)|K in D|K not in D.keys()|I in D.values()|T < T"
        "|T == T|D == D|M != M|T in P|I in T|T == L|P <= P|any(D.values())|all(zip(L, L))|bool(D)"
        "|any(B for xs in N for i in xs)|all(B for i, j in P if B for s in S)",
        "S": "s|s|str(I)|str(T)|str(M)|f'{I}'|f'{i:3}{{{s}}}'|f'a{I:>{j}}b{B}'|f'{I / 8:.2f}{s!r}'"
        "|f'{T!s:.4}{D}'|F'{I:+03d}\\n'|f'{s:*^5}{L}'|f'{I, I}'|''.join(sorted(S, key=str.lower))"
        "|f'{I != I:d}'|f''|''.join(f'{i}:{j},' for i, j in P)|max(S.split(), key=len, default=s)",
        "K": "i|j|0|1|I|I|S|T|1.0|True|None|(I, S)",
        "Y": "abs|str|lambda i: I|lambda j: -j|lambda j: (B, I)|lambda i: T|lambda j: L|bool|hex",
        "L": "xs|ys|xs|ys|table|[]|[1, 2, 1]|[I, I]|L[I:]|list(T)|list(D.values())|N[0]|M[0]"
        "|sorted(L, key=Y)|sorted(L, key=Y, reverse=B)|sorted(L, reverse=I)|max(L for j in L)"
        "|M.get(K, L)|M.setdefault(K, [])|[I for xs in N for i in xs]|[I for i in L for i in L]"
        "|[I for i in L if B for j in T if B]|[I for i in T for j in L for i in range(j)]"
        "|[I for i, j in P]|[I for i, (j, i) in enumerate(P)]|[I for (i, j), j in zip(P, L)]"
        "|[I for i, j, s in zip(L, T, S)]|[I for i in D.values()]|list(map(lambda t: I, P))"
        "|list(map(d.get, D))|min(N, key=sum)|max(N, key=lambda xs: I)|[I for j in reversed(D)]"
        "|sorted((I for i in L for j in L), key=Y)|min((L for i in L), key=len, default=L)",
        "N": "ns|ns|grid|[L, L]|list(M.values())|[L for i in L for j in T]|sorted(N, key=sum)"
        "|[[I for j in L for i in T] for i in L]|sorted(N, key=lambda ys: L)",
        "T": "t|t|()|(1, 2)|(I,)|(I, I)|(I, I)|(I, I, I, I)|(T + T)|(T * I)|T[I:]|T[::-1]|tuple(L)"
        "|tuple(I for i in L)|divmod(I, I)|P[I]|max(P)|min(zip(L, L))|max(P, key=lambda t: I)"
        "|steps[I % 2]|min(enumerate(L), key=lambda t: t[1])|tuple(D.values())|tuple()",
        "P": "ps|ps|[T, T]|list(zip(L, L))|list(enumerate(L))|list(D.items())|sorted(P)|(P + P)"
        "|sorted(D.items(), key=lambda t: I)|sorted(zip(L, T), reverse=B)|[t for t in zip(L, L)]"
        "|[(i, j) for i in L for j in L if B]|list(filter(lambda t: B, enumerate(L)))"
        "|list(reversed(D.items()))|[T for t in enumerate(D.values())]",
        "D": "d|d|d|e|{}|{K: I}|{K: I, K: I,}|dict()|dict(D)|dict(P)|dict(zip(L, L))|prices"
        "|{K: I for i in L}|{j: i for i, j in D.items() if B}|{K: I for i in L for j in T}"
        "|dict(a=I, b=I)|D.copy()|dict(enumerate(L))",
        "M": "m|m|{0: L}|{0: L, K: L}|{i: L for i in L}|dict(enumerate(N))|dict(M)",
        "Q": "L|T|D|P|M",
        "A": "i = I|j += I|s = S|xs = L|ys = L|ns = N|t = T|t += T|t = I,|ps = P|d = D|e = D|m = M"
        "|i, j = T|i, j = L|(i, j), t = P|t = i, j = T|i, (j, xs) = I, (I, L)|i, xs[0] = T|i, = Q"
        "|i, j = map(abs, L)|i, j = D.values()|d[K] = I|D[K] = I|e[K] = I|d[K] += I|e[i, j] = I"
        "|del d[K]|del xs[I], e[K]|del ys[I:]|m[K] = L|M[0].append(I)|d.update(D)|d.popitem()"
        "|xs.sort(key=Y)|ys.sort(key=Y, reverse=B)|L.sort(reverse=B)|ps.sort(key=lambda t: I)"
        "|P.append(T)|xs.extend(T)|ys += T|xs.extend(D.values())|N[0].append(I)|t = (L, I)[1:]"
        "|ns = [(L, I)]; ns[0][0].append(I); ns = [ns[0][0]]|m[1] = m|ps = [(ps, t)]",
        "H": "if B|if Q|while B|for i, j in P|for t in P|for t in zip(L, L)|for t in enumerate(T)"
        "|for i in D|for i in d|for i in d.keys()|for j in D.values()|for i, j in d.items()"
        "|for i, xs in M.items()|for j, (i, j) in enumerate(D.items())|for i in I, I"
        "|for i in (I for xs in N for j in xs if B)|for i, j in zip(d, (I for i in L for j in T))"
        "|for j in reversed(d.values())|for t in zip(L)|for i, t in enumerate(zip(L, L, L))",
    }


class FunctionPrograms(RandomPrograms):
    """Two functions that call themselves and each other, and a program that calls them."""

    CALLS = {  # noqa: RUF012
        "I": "|f(I, L)|f(i - 1, xs)|f(i // 2, xs[1:])|len(g(I))|f(I)|max(L + [0], key=g)",
        "B": "|any(f(j, ys) for j in L)",
        "L": "|g(I)|g(i - 1)|[f(j, L) for j in L]|list(map(g, L))[0]|list(filter(g, L))",
        "A": "|f(I, L)|g(I).append(I)",
    }

    def __init__(self, seed):
        super().__init__(seed)
        for kind, text in self.CALLS.items():
            self.forms[kind] += text.split("|")[1:] * 2

    def block(self, depth, looping):
        if depth:
            return super().block(depth, looping)
        return self.function("f(i, xs)", "I") + self.function("g(i)", "L") + super().block(0, False)

    def function(self, signature, kind):
        statements = self.forms["A"]
        self.forms["A"] = [*statements, *[f"return {kind}"] * 8, "return"]
        body = super().block(1, False)
        self.forms["A"] = statements
        starts = ("j = 1", "x = .5", "s = in1", "t = 'a'", "b = False", "xs = in2", "ys = [i]")
        own = "; ".join(start for start in starts if f"{start.split()[0]} " in body) or "pass"
        first, last = self.expand(kind, 0), self.expand(kind, 2)
        return (
            f"def {signature}:\n    {own}\n    if i % 7 == 0: return {first}\n"
            f"{body}    return {last}\n"
        )
