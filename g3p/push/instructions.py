"""Every instruction: its name, the types it needs, and the blocks it opens."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

STACKS = ("exec", "integer", "boolean", "string", "char", "vector_integer")
CLOSE = "close"
_CORE_TYPES = ("exec", "integer", "boolean")

_ANY_STACK = (
    "pop flush dup empty stack_depth eq swap rot dup_times dup_items yank yank_dup deep_dup shove"
)
# A prefix, the rest of the names, and the types that those need besides the prefix's.
_ONE_STACK = (
    ("integer", "add subtract mult max min quot mod gt gte lt lte inc dec from_boolean", ""),
    ("integer", "from_char", "char"),
    ("integer", "from_string", "string"),
    ("boolean", "and or xor not invert_first_then_and invert_second_then_and from_integer", ""),
    ("char", "from_integer is_letter is_digit is_whitespace", ""),
    ("char", "all_from_string", "string"),
    ("exec", "if when k s y do_while while do_range do_count do_times", ""),
    ("string", "drop contains replace replace_first parse_to_chars split", ""),
    ("string", "from_integer from_boolean", ""),
    ("string", "from_char", "char"),
    ("vector_integer", "pushall", ""),
    ("print", "newline", ""),
)
# An operation, its names for strings and for vectors, and whether it handles single elements.
_SEQUENCES = (
    ("LENGTH", "length", "length", False),
    ("REVERSE", "reverse", "reverse", False),
    ("REST", "rest", "rest", False),
    ("BUTLAST", "butlast", "butlast", False),
    ("TAKE", "take", "take", False),
    ("SLICE", "substr", "subvec", False),
    ("IS_EMPTY", "empty_string", "emptyvector", False),
    ("CONCAT", "concat", "concat", False),
    ("FIRST", "first", "first", True),
    ("LAST", "last", "last", True),
    ("NTH", "nth", "nth", True),
    ("CONJ", "conj_char", "conj", True),
    ("CONTAINS", "contains_char", "contains", True),
    ("OCCURRENCES", "occurencesof_char", "occurrencesof", True),  # As propeller spells them.
    ("INDEX", "indexof_char", "indexof", True),
    ("REMOVE", "remove_char", "remove", True),
    ("REPLACE", "replace_char", "replace", True),
    ("REPLACE_FIRST", "replace_first_char", "replacefirst", True),
    ("SET", "set_char", "set", True),
    ("ITERATE", "iterate", "iterate", True),
)
_BY_BLOCK_COUNT = {
    3: "exec_rot exec_s",
    2: "exec_if exec_k exec_swap",
    1: "exec_dup exec_dup_times exec_pop exec_shove exec_print exec_when exec_while exec_do_while "
    "exec_do_range exec_do_count exec_do_times exec_y string_iterate vector_integer_iterate",
}
BLOCKS = {name: count for count, names in _BY_BLOCK_COUNT.items() for name in names.split()}


class Instruction(NamedTuple):
    operation: str  # A name in `native/opcodes.pxd`.
    operand: int
    types: tuple[str, ...]  # Stacks, "print" and "output".


def _instructions() -> Iterator[tuple[str, Instruction]]:
    for number, stack in enumerate(STACKS):
        for name in _ANY_STACK.split():
            yield f"{stack}_{name}", Instruction(name.upper(), number, (stack,))
        yield f"{stack}_print", Instruction("PRINT", number, (stack, "print"))
    for prefix, names, others in _ONE_STACK:
        for name in (f"{prefix}_{rest}" for rest in names.split()):
            yield name, Instruction(name.upper(), 0, (prefix, *others.split()))
    strings, vectors = STACKS.index("string"), STACKS.index("vector_integer")
    for operation, for_strings, for_vectors, by_element in _SEQUENCES:
        types = ("string", "char") if by_element else ("string",)
        yield f"string_{for_strings}", Instruction(operation, strings, types)
        yield f"vector_integer_{for_vectors}", Instruction(operation, vectors, ("vector_integer",))
    yield "output-one", Instruction("OUTPUT", 0, ("output",))
    yield "output-two", Instruction("OUTPUT", 1, ("output",))
    yield CLOSE, Instruction("CLOSE", 0, ())


INSTRUCTIONS = dict(_instructions())


def instruction_set(types: Collection[str], inputs: int) -> list[str]:
    """Return the inputs, and the instructions that need only those types and the core ones."""
    offered = {*_CORE_TYPES, *types}
    names = [name for name, known in INSTRUCTIONS.items() if offered.issuperset(known.types)]
    return sorted([*names, *(f"in{number}" for number in range(1, inputs + 1))])


def instruction_named(name: str) -> Instruction | None:
    if re.fullmatch(r"in[1-9][0-9]{0,8}", name):
        return Instruction("INPUT", int(name.removeprefix("in")) - 1, ())
    return INSTRUCTIONS.get(name)
