"""Push in plain Python, as literally as possible: the truth for the compiled interpreter.

It shares nothing with g3p. A vector is a tuple, a block a list, and the top of a stack its last.
"""

import re
from dataclasses import dataclass

STACKS = ("exec", "integer", "boolean", "string", "char", "vector_integer")
OPENS = dict.fromkeys(["string_iterate", "vector_integer_iterate"], 1)
ONE_BLOCK = "dup dup_times pop shove print when while do_while do_range do_count do_times y"
OPENS |= {f"exec_{name}": 1 for name in ONE_BLOCK.split()}
OPENS |= {"exec_if": 2, "exec_k": 2, "exec_swap": 2, "exec_rot": 3, "exec_s": 3}


@dataclass(frozen=True)
class Name:
    word: str


class Skip(Exception):
    pass


def program_of(genes, outer=True):
    block = []
    for gene in genes:
        if gene == "close":
            if outer:
                continue
            break
        if isinstance(gene, str):
            block += [Name(gene), *(program_of(genes, False) for _ in range(OPENS.get(gene, 0)))]
        else:
            (value,) = gene.values()
            block.append(tuple(value) if isinstance(value, list) else value)
    return block


def points(item):
    return 1 + sum(map(points, item)) if type(item) is list else 1


def limit(stack, value):
    if stack == "exec":
        return [] if points(value) > 100 else value
    if stack == "integer":
        return max(-(10**6), min(value, 10**6))
    if stack == "vector_integer":
        return tuple(limit("integer", n) for n in value[:1000])
    return value[:1000] if stack == "string" else value


def same(a, b):
    if type(a) in (list, tuple) and type(b) in (list, tuple):
        return len(a) == len(b) and all(map(same, a, b))
    return type(a) is type(b) and a == b


def text(item, quote=""):
    if type(item) is list:
        return "(" + " ".join(text(inner, '"') for inner in item) + ")"
    if type(item) is tuple:
        return f"[{' '.join(map(str, item))}]"
    if type(item) is Name:
        return f":{item.word}"
    return f"{quote}{item}{quote}" if type(item) is str else str(item).lower()


def clip(index, highest):
    return max(0, min(index, highest))


def need(condition):
    if not condition:
        raise Skip


def parsed(s):
    need(re.fullmatch(r"[+-]?[0-9]+", s) and -(2**31) <= int(s) < 2**31)
    return int(s)


def replace_first(s, e, f):
    return (*s[: s.index(e)], f, *s[s.index(e) + 1 :]) if e in s else s


# A name: the first letters of its arguments' stacks, that of its result's, and the function.
# A capital is a push-all.
RULES = {
    "integer_add": ("ii", "i", lambda a, b: a + b),
    "integer_subtract": ("ii", "i", lambda a, b: a - b),
    "integer_mult": ("ii", "i", lambda a, b: a * b),
    "integer_max": ("ii", "i", max),
    "integer_min": ("ii", "i", min),
    "integer_quot": ("ii", "i", lambda a, b: int(a / b) if b else 1),
    "integer_mod": ("ii", "i", lambda a, b: a % b if b else 1),
    "integer_gt": ("ii", "b", lambda a, b: a > b),
    "integer_gte": ("ii", "b", lambda a, b: a >= b),
    "integer_lt": ("ii", "b", lambda a, b: a < b),
    "integer_lte": ("ii", "b", lambda a, b: a <= b),
    "integer_inc": ("i", "i", lambda a: a + 1),
    "integer_dec": ("i", "i", lambda a: a - 1),
    "integer_from_boolean": ("b", "i", int),
    "integer_from_char": ("c", "i", ord),
    "integer_from_string": ("s", "i", parsed),
    "boolean_and": ("bb", "b", lambda a, b: a and b),
    "boolean_or": ("bb", "b", lambda a, b: a or b),
    "boolean_xor": ("bb", "b", lambda a, b: a != b),
    "boolean_not": ("b", "b", lambda a: not a),
    "boolean_invert_first_then_and": ("bb", "b", lambda a, b: not a and b),
    "boolean_invert_second_then_and": ("bb", "b", lambda a, b: a and not b),
    "boolean_from_integer": ("i", "b", bool),
    "char_from_integer": ("i", "c", lambda n: chr(n % 128)),
    "char_is_letter": ("c", "b", lambda c: 65 <= ord(c) <= 122),
    "char_is_digit": ("c", "b", lambda c: 48 <= ord(c) <= 57),
    "char_is_whitespace": ("c", "b", lambda c: ord(c) in (9, 10, 32)),
    "char_all_from_string": ("s", "C", list),
    "exec_if": ("bee", "e", lambda p, y, x: x if p else y),
    "exec_when": ("be", "E", lambda p, x: [x] * p),
    "exec_k": ("ee", "e", lambda y, x: x),
    "exec_s": ("eee", "E", lambda z, y, x: [x, z, [y, z]]),
    "exec_y": ("e", "E", lambda x: [x, [Name("exec_y"), x]]),
    "exec_do_count": ("ie", "e", lambda n, x: need(n >= 1) or [0, n - 1, Name("exec_do_range"), x]),
    "exec_do_times": (
        "ie",
        "e",
        lambda n, x: RULES["exec_do_count"][2](
            n, [Name("integer_pop"), *(x if type(x) is list else [x])]
        ),
    ),
    "string_indexof_char": ("sc", "i", lambda s, e: need(e in s) or s.index(e)),
    "string_concat": ("ss", "s", lambda s, t: s + t),
    "string_drop": ("si", "s", lambda s, n: s[max(n, 0) :]),
    "string_contains": ("ss", "b", lambda s, t: s in t),
    "string_replace": ("sss", "s", lambda s, t, u: s.replace(t, u)),
    "string_replace_first": ("sss", "s", lambda s, t, u: s.replace(t, u, 1)),
    "string_from_integer": ("i", "s", text),
    "string_from_boolean": ("b", "s", text),
    "string_from_char": ("c", "s", text),
    "string_parse_to_chars": ("s", "S", lambda s: list(s) or [""]),
    "string_split": (
        "s",
        "S",
        lambda s: re.split(r"[\t-\r ]+", s.strip("\t\n\v\f\r\x1c\x1d\x1e\x1f ")),
    ),
    "vector_integer_indexof": ("vi", "i", lambda s, e: s.index(e) if e in s else -1),
    "vector_integer_concat": ("vv", "v", lambda s, t: t + s),
    "vector_integer_pushall": ("v", "I", list),
}
# For strings and for vectors. `q` is the sequence's stack, and `l` that of its elements.
for names, arguments, result, function in [
    ("length length", "q", "i", len),
    ("reverse reverse", "q", "q", lambda s: s[::-1]),
    ("rest rest", "q", "q", lambda s: s[1:]),
    ("butlast butlast", "q", "q", lambda s: s[:-1]),
    ("first first", "q", "l", lambda s: need(s) or s[0]),
    ("last last", "q", "l", lambda s: need(s) or s[-1]),
    ("nth nth", "qi", "l", lambda s, n: need(s) or s[n % len(s)]),
    ("take take", "qi", "q", lambda s, n: s[: max(n, 0)]),
    ("substr subvec", "qii", "q", lambda s, i, j: s[(a := clip(i, len(s))) : max(a, j)]),
    ("empty_string emptyvector", "q", "b", lambda s: not s),
    ("conj_char conj", "ql", "q", lambda s, e: [*s, e]),
    ("contains_char contains", "ql", "b", lambda s, e: e in s),
    ("occurencesof_char occurrencesof", "ql", "i", lambda s, e: s.count(e)),
    ("remove_char remove", "ql", "q", lambda s, e: [x for x in s if x != e]),
    ("replace_char replace", "qll", "q", lambda s, e, f: [f if x == e else x for x in s]),
    ("replace_first_char replacefirst", "qll", "q", replace_first),
    (
        "set_char set",
        "qli",
        "q",
        lambda s, e, n: need(s) or [*s[: n % len(s)], e, *s[n % len(s) + 1 :]],
    ),
]:
    for prefix, name, letters in zip(STACKS[3::2], names.split(), ["sc", "vi"], strict=True):
        table = str.maketrans("ql", letters)
        RULES[f"{prefix}_{name}"] = (arguments.translate(table), result.translate(table), function)
BY_LETTER = {stack[0]: stack for stack in STACKS}
ANY_STACK = re.compile(rf"({'|'.join(STACKS)})_(.*)")


class Reference:
    def __init__(self, genome, inputs=(), step_limit=2000):
        self.stacks = {stack: [] for stack in STACKS}
        self.exec = self.stacks["exec"]
        self.inputs = [tuple(value) if type(value) is list else value for value in inputs]
        self.printed, self.registers = [], [None, None]
        self.exec.append(program_of(iter(genome)))
        for _ in range(step_limit):
            if not self.exec:
                break
            self.step(self.exec.pop())

    def result(self):
        stacks = {name: self.stacks[name][::-1] for name in STACKS[1:]}
        stacks["vector_integer"] = list(map(list, stacks["vector_integer"]))
        return {**stacks, "print": "".join(self.printed), "output": self.registers}

    def push(self, stack, value):
        self.push_all(stack, [value])

    def push_all(self, stack, values):
        kept = values[: max(0, 100 - len(self.stacks[stack]))]
        self.stacks[stack] += [limit(stack, value) for value in reversed(kept)]

    def step(self, item):
        if type(item) is list:
            self.exec += item[::-1]
        elif item == ():
            self.stacks["vector_integer"].append(item)
        elif type(item) is not Name:
            stack = {int: "integer", bool: "boolean", str: "string", tuple: "vector_integer"}
            self.push(stack[type(item)], item)
        else:
            self.popped = []
            try:
                self.instruction(item.word)
            except Skip:
                for stack, value in reversed(self.popped):
                    self.stacks[stack].append(value)

    def pop(self, stack):
        need(self.stacks[stack])
        self.popped.append((stack, self.stacks[stack].pop()))
        return self.popped[-1][1]

    def top(self, stack):
        return need(self.stacks[stack]) or self.stacks[stack][-1]

    def instruction(self, name):
        if name in RULES:
            arguments, result, function = RULES[name]
            value = function(*[self.pop(BY_LETTER[letter]) for letter in arguments[::-1]][::-1])
            values = value if result.isupper() else ["".join(value) if result == "s" else value]
            self.push_all(BY_LETTER[result.lower()], values)
        elif re.fullmatch(r"in\d+", name):
            self.push("exec", self.inputs[int(name[2:]) - 1])
        elif name.startswith("output-"):
            self.registers[name == "output-two"] = self.top("integer")
        elif name == "print_newline":
            self.printed.append("\n")
        else:
            stack, rest = ANY_STACK.fullmatch(name).groups()
            getattr(self, f"do_{rest}")(stack, self.stacks[stack])

    def do_pop(self, t, items):
        self.pop(t)

    def do_flush(self, t, items):
        items.clear()

    def do_dup(self, t, items):
        self.push(t, self.top(t))

    def do_empty(self, t, items):
        self.push("boolean", not items)

    def do_stack_depth(self, t, items):
        self.push("integer", len(items))

    def do_eq(self, t, items):
        self.push("boolean", same(self.pop(t), self.pop(t)))

    def do_swap(self, t, items):
        b, a = self.pop(t), self.pop(t)
        self.push_all(t, [a, b])

    def do_rot(self, t, items):
        c, b, a = self.pop(t), self.pop(t), self.pop(t)
        self.push_all(t, [a, c, b])

    def do_dup_times(self, t, items):
        before, n, top = len(items), self.pop("integer"), self.top(t)
        m = min(n, 101 - before)
        self.push_all(t, [top] * (m - 1)) if m > 0 else self.pop(t)

    def do_dup_items(self, t, items):
        before, n = len(items), self.pop("integer")
        self.push_all(t, items[::-1][: max(0, min(n, 100 - before))])

    def index(self, items, spare):
        n = self.pop("integer")
        return need(items) or clip(n, len(items) - spare)

    def do_yank(self, t, items):
        items.append(items.pop(-1 - self.index(items, 1)))

    def do_yank_dup(self, t, items):
        self.push(t, items[-1 - self.index(items, 1)])

    def do_deep_dup(self, t, items):
        self.push(t, items[self.index(items, 1)])

    def do_shove(self, t, items):
        under, top = self.index(items, 2), items.pop()
        items.insert(len(items) - under, top)

    def do_print(self, t, items):
        self.printed.append(text(self.pop(t)))

    def do_do_while(self, t, items):
        x = self.top(t)
        self.push(t, Name("exec_while"))
        self.push(t, x)

    def do_while(self, t, items):
        need(items)
        self.do_do_while(t, items) if self.stacks["boolean"] and self.pop(
            "boolean"
        ) else items.pop()

    def do_do_range(self, t, items):
        j, i, x = self.pop("integer"), self.pop("integer"), self.pop(t)
        if i != j:
            self.push(t, [i + (1 if i < j else -1), j, Name("exec_do_range"), x])
        self.push("integer", i)
        self.push(t, x)

    def do_iterate(self, t, items):
        s, x = self.pop(t), self.top("exec")
        if not s:
            self.pop("exec")
            return
        for item in (Name(f"{t}_iterate"), s[1:], x) if len(s) > 1 else ():
            self.push("exec", item)
        self.push("char" if t == "string" else "integer", s[0])
