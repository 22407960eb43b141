"""The symbol table: keywords, constants and variables, and each function with its fast path."""

import keyword
import operator
from functools import partial

from libc.stdint cimport INT64_MAX
from libc.stdlib cimport calloc, free

from g3p.sandbox.native.runtime cimport bytecode as code
from g3p.sandbox.native.runtime.bridge cimport bridge_to
from g3p.sandbox.native.runtime.bytecode cimport MAX_VARIABLES
from g3p.sandbox.native.runtime.values cimport UNSET, release

from g3p.sandbox.native.runtime.bridge import UncoveredValueError
from g3p.sandbox.python import numpy_dialect
from g3p.sandbox.python.engine import input_names, output_names
from g3p.sandbox.python.library import MATH_CONSTANTS, METHODS

KEYWORDS = {
    "and": AND, "break": BREAK, "continue": CONTINUE, "def": DEF_KEYWORD, "del": DEL,
    "elif": ELIF_KEYWORD, "else": ELSE_KEYWORD, "for": FOR, "if": IF_KEYWORD, "in": IN, "is": IS,
    "lambda": LAMBDA, "not": NOT, "or": OR, "pass": PASS, "return": RETURN, "while": WHILE,
}
OPERATORS = {
    code.ADD: "Add", code.ADD_TO: "Add=", code.SUBTRACT: "Sub", code.MULTIPLY: "Mult",
    code.MULTIPLY_BY: "Mult=", code.DIVIDE: "Div", code.FLOOR_DIVIDE: "FloorDiv",
    code.MODULO: "Mod", code.POWER: "Pow", code.SHIFT_LEFT: "LShift", code.SHIFT_RIGHT: "RShift",
    code.BIT_AND: "BitAnd", code.BIT_OR: "BitOr", code.BIT_XOR: "BitXor", code.NEGATE: "USub",
    code.PLUS: "UAdd", code.INVERT: "Invert", code.SET_ITEM: "SetItem", code.OR_INTO: "BitOr=",
}
COMPARISONS = {
    code.LT: operator.lt, code.LE: operator.le, code.GT: operator.gt, code.GE: operator.ge,
    code.EQ: operator.eq, code.NE: operator.ne,
}
# For each function: its op, and the fewest and most operands for that op. A receiver counts.
FAST_PATHS = {
    "abs": (code.ABS, 1, 1),
    "all": (code.ALL, 1, 1),
    "any": (code.ANY, 1, 1),
    "bool": (code.TO_BOOL, 0, 1),
    "chr": (code.CHR, 1, 1),
    "dict": (code.TO_DICT, 0, 1),
    "divmod": (code.DIVMOD, 2, 2),
    "enumerate": (code.ENUMERATE, 1, 1),
    "filter": (code.FILTER, 2, 2),
    "float": (code.TO_FLOAT, 0, 1),
    "int": (code.TO_INT, 0, 1),
    "len": (code.LEN, 1, 1),
    "list": (code.TO_LIST, 0, 1),
    "map": (code.MAP, 2, 2),
    "max": (code.MAX, 1, code.MAX_TEMPORARIES),
    "min": (code.MIN, 1, code.MAX_TEMPORARIES),
    "ord": (code.ORD, 1, 1),
    "pow": (code.POWER, 2, 2),
    "range": (code.TO_RANGE, 1, 3),
    "reversed": (code.REVERSED, 1, 1),
    "round": (code.ROUND, 1, 2),
    "sorted": (code.SORTED, 1, 1),
    "str": (code.TO_STR, 0, 1),
    "sum": (code.SUM, 1, 1),
    "tuple": (code.TO_TUPLE, 0, 1),
    "zip": (code.ZIP, 1, code.MAX_TEMPORARIES),
    "math.acos": (code.ACOS, 1, 1),
    "math.asin": (code.ASIN, 1, 1),
    "math.atan": (code.ATAN, 1, 1),
    "math.atan2": (code.ATAN2, 2, 2),
    "math.ceil": (code.CEIL, 1, 1),
    "math.cos": (code.COS, 1, 1),
    "math.cosh": (code.COSH, 1, 1),
    "math.exp": (code.EXP, 1, 1),
    "math.expm1": (code.EXPM1, 1, 1),
    "math.fabs": (code.FLOAT_ABS, 1, 1),
    "math.floor": (code.FLOOR, 1, 1),
    "math.log": (code.LOG, 1, 1),
    "math.log10": (code.LOG10, 1, 1),
    "math.log1p": (code.LOG1P, 1, 1),
    "math.log2": (code.LOG2, 1, 1),
    "math.pow": (code.FLOAT_POWER, 2, 2),
    "math.prod": (code.PROD, 1, 1),
    "math.sin": (code.SIN, 1, 1),
    "math.sinh": (code.SINH, 1, 1),
    "math.sqrt": (code.SQRT, 1, 1),
    "math.tan": (code.TAN, 1, 1),
    "math.tanh": (code.TANH, 1, 1),
    "aq": (code.ANALYTIC_QUOTIENT, 2, 2),
    "pdiv": (code.PROTECTED_DIVIDE, 2, 2),
    "plog": (code.ABS_LOG1P, 1, 1),
    "ppow": (code.ABS_POWER, 2, 2),
    "ppow2": (code.SIGNED_POWER, 2, 2),
    "psqrt": (code.ABS_SQRT, 1, 1),
    "psqrt2": (code.SIGNED_SQRT, 1, 1),
    "rlog": (code.ABS_LOG, 1, 1),
    "deleteListItem": (code.DELETE_WRAPPED, 2, 2),
    "div": (code.SAFE_DIVIDE, 2, 2),
    "divInt": (code.SAFE_FLOOR_DIVIDE, 2, 2),
    "getCharFromString": (code.GET_STR, 2, 2),
    "getIndexBoolList": (code.GET_BOOL, 2, 2),
    "getIndexFloatList": (code.GET_FLOAT, 2, 2),
    "getIndexIntList": (code.GET_INT, 2, 2),
    "getIndexStringList": (code.GET_STR, 2, 2),
    "mod": (code.SAFE_MODULO, 2, 2),
    "saveChr": (code.SAFE_CHR, 1, 1),
    "saveOrd": (code.SAFE_ORD, 1, 1),
    "saveRange": (code.SAFE_RANGE, 2, 2),
    "saveSplit": (code.SAFE_SPLIT, 2, 2),
    "setListIndexTo": (code.SET_WRAPPED, 3, 3),
    ".append": (code.APPEND, 2, 2),
    ".capitalize": (code.CAPITALIZE, 1, 1),
    ".count": (code.COUNT, 2, 2),
    ".endswith": (code.ENDS_WITH, 2, 2),
    ".extend": (code.EXTEND, 2, 2),
    ".find": (code.FIND, 2, 2),
    ".get": (code.GET, 2, 3),
    ".index": (code.INDEX_OF, 2, 2),
    ".insert": (code.INSERT, 3, 3),
    ".isalnum": (code.IS_ALNUM, 1, 1),
    ".isalpha": (code.IS_ALPHA, 1, 1),
    ".isdigit": (code.IS_DIGIT, 1, 1),
    ".islower": (code.IS_LOWER, 1, 1),
    ".isspace": (code.IS_SPACE, 1, 1),
    ".isupper": (code.IS_UPPER, 1, 1),
    ".items": (code.DICT_ITEMS, 1, 1),
    ".join": (code.JOIN, 2, 2),
    ".keys": (code.DICT_KEYS, 1, 1),
    ".lower": (code.LOWER, 1, 1),
    ".lstrip": (code.STRIP_LEFT, 1, 2),
    ".pop": (code.POP, 1, 3),
    ".replace": (code.REPLACE, 3, 3),
    ".reverse": (code.REVERSE, 1, 1),
    ".rstrip": (code.STRIP_RIGHT, 1, 2),
    ".setdefault": (code.SET_DEFAULT, 2, 3),
    ".sort": (code.SORT, 1, 1),
    ".split": (code.SPLIT, 1, 2),
    ".startswith": (code.STARTS_WITH, 2, 2),
    ".strip": (code.STRIP, 1, 2),
    ".swapcase": (code.SWAP_CASE, 1, 1),
    ".title": (code.TITLE, 1, 1),
    ".upper": (code.UPPER, 1, 1),
    ".values": (code.DICT_VALUES, 1, 1),
}
NO_FAST_PATH = (code.CALL, 0, 0)
CONVERSIONS = {0: lambda value: value, ord("a"): ascii, ord("r"): repr, ord("s"): str}


def format_field(guards, value, spec, conversion):
    converted = CONVERSIONS[conversion](guards.check_data(value))
    return guards.check(format(converted, guards.check_format_spec(spec)))


def best_by(guards, choose, items, keys, *default):
    if default and not items:
        return guards.check(*default)
    return guards.check(items[choose(range(len(items)), key=keys.__getitem__)])


def sorted_by(guards, items, keys, reverse):
    order = sorted(range(len(items)), key=keys.__getitem__, reverse=reverse)
    return guards.check([items[at] for at in order])


def operator_functions(library):
    """Return the Python engine's function for each operator, indexed by op."""
    guards, guarded = library.guards, library.operators
    checked, named = guards.check_iterable, library.functions
    functions = {op: guarded[name] for op, name in OPERATORS.items()}
    for op, test in COMPARISONS.items():
        functions[op] = partial(lambda test, a, b: test(checked(a), checked(b)), test)
    functions |= {
        code.CONTAINS: lambda container, item: guarded["In"](item, container),
        code.INDEX: operator.getitem,
        code.SLICE: lambda items, *bounds: items[slice(*bounds)],
        code.SET_SLICE: lambda items, a, b, c, new: guarded["SetItem"](items, slice(a, b, c), new),
        code.DELETE_ITEM: operator.delitem,
        code.DELETE_SLICE: lambda items, *bounds: operator.delitem(items, slice(*bounds)),
        code.LIST_OF: lambda *items: guards.check(list(items)),
        code.TUPLE_OF: lambda *items: guards.check(items),
        code.DICT_OF: lambda *parts: guards.check(dict(zip(parts[::2], parts[1::2]))),
        code.FORMAT: partial(format_field, guards),
        code.CHECK_ITERABLE: checked,
        code.ITEMS: list,
        code.CHECKED_ITEMS: lambda items: list(checked(items)),
        code.MAX_BY_LEN: partial(named["max"], key=named["len"]),
        code.MAX_OR_DEFAULT: lambda items, default: named["max"](items, default=default),
        code.MIN_BY_LEN: partial(named["min"], key=named["len"]),
        code.MIN_OR_DEFAULT: lambda items, default: named["min"](items, default=default),
        code.SORTED_BY_LEN: partial(named["sorted"], key=named["len"]),
        code.SORTED_DESCENDING: partial(named["sorted"], reverse=True),
        code.MAX_BY: partial(best_by, guards, max),
        code.MIN_BY: partial(best_by, guards, min),
        code.SORTED_BY: partial(sorted_by, guards),
    }
    return [functions.get(op) for op in range(code.OPERATORS_END)]


cdef class SymbolTable:
    def __cinit__(self, python, int inputs, int outputs):
        library = python.library
        named = library.functions | {f"math.{name}": f for name, f in library.math.items()}
        methods = set().union(*METHODS.values())
        self.inputs, self.outputs = inputs, outputs
        self.heap.max_size, self.heap.max_length = INT64_MAX, library.guards.limits.max_length
        self.max_loops = library.guards.limits.max_loops
        self.names = []
        self.functions = operator_functions(library)
        functions = len(self.functions) + len(named) + len(methods) + len(numpy_dialect.FUNCTIONS)
        count = functions + len(python.constants) + inputs + outputs + MAX_VARIABLES
        self.mask = (1 << (2 * count).bit_length()) - 1
        self.slots = <Symbol*>calloc(self.mask + 1, sizeof(Symbol))
        self.fast_paths = <FastPath*>calloc(functions, sizeof(FastPath))
        if self.slots == NULL or self.fast_paths == NULL:
            raise MemoryError

        for name in [*keyword.kwlist, "math"]:
            self.add(name, KEYWORDS.get(name, UNCOVERED_TOKEN), 0)
        for name, value in {"None": None, "True": True, "False": False}.items():
            self.add_value(name, LITERAL, value)
        for name, value in MATH_CONSTANTS.items():
            self.add_value(f"math.{name}", LITERAL, value)
        for name in sorted(methods):
            method = partial(library.method, name)
            self.add_function(f".{name}", METHOD, method, FAST_PATHS.get(f".{name}"))
        for name, function in named.items():
            fast_path = None if name in library.helpers else FAST_PATHS.get(name)
            if name == "float":
                self.to_float = len(self.functions) if fast_path else -1
            self.add_function(name, FUNCTION, function, fast_path)
        for number, name in enumerate([*input_names(inputs), *output_names(outputs)]):
            self.add(name, VARIABLE, number).epoch = <uint64_t>ALL_EPOCHS
        for name, value in python.constants.items():
            self.add_value(name, VARIABLE, value)
        if python.dialect is not None:
            self.add_dialect(python)

    def __dealloc__(self):
        free(self.slots)
        free(self.fast_paths)
        release(&self.heap)

    cdef int add_dialect(self, python) except -1:
        self.dialect, self.first_template = python.dialect, len(self.functions)
        self.columns = len(self.dialect.kinds)
        self.has_numpy = numpy_dialect.NUMPY in self.dialect.names
        if "float" in python.constants:
            self.to_float = -1
        if numpy_dialect.TABLE in self.dialect.names:
            self.add(numpy_dialect.TABLE, COLUMN, 0)
        if self.has_numpy:
            self.add(numpy_dialect.NUMPY, UNCOVERED_TOKEN, 0)
            for name in numpy_dialect.FUNCTIONS:
                self.add_function(f"np.{name}", FUNCTION, None, None)
            for name in numpy_dialect.CONSTANTS:
                self.add_value(f"np.{name}", LITERAL, MATH_CONSTANTS[name])
        return 0

    cdef Symbol* add(self, str name, TokenKind kind, int32_t number) except NULL:
        """Add a permanent symbol, replacing any earlier one of that name."""
        cdef bytes text = name.encode()
        cdef uint32_t digest = 0
        for byte in text:
            digest = hash_step(digest, byte)
        cdef Symbol* symbol = look_up(self.slots, self.mask, text, len(text), digest, 1)
        self.names.append(text)
        symbol.text, symbol.length = text, len(text)
        symbol.kind, symbol.number, symbol.permanent = kind, number, True
        symbol.value.tag = UNSET
        return symbol

    cdef int add_function(self, str name, TokenKind kind, function, fast_path) except -1:
        op, min_operands, max_operands = fast_path or NO_FAST_PATH
        self.fast_paths[len(self.functions)] = FastPath(op, min_operands, max_operands)
        self.add(name, kind, len(self.functions))
        self.functions.append(function)
        return 0

    cdef int add_value(self, str name, TokenKind kind, value) except -1:
        cdef Symbol* symbol = self.add(name, kind, 0)
        try:
            bridge_to(&self.heap).from_python(value, &symbol.value, 0)
        except UncoveredValueError:
            symbol.kind = UNCOVERED_TOKEN
        return 0
