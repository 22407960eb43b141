"""A program's terms, what each costs to describe, and their simpler forms."""

import ast
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from g3p._core.arrays import offsets_of

STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_STRINGS = re.compile(STRING)
_SYMBOLS = re.compile(r"(?<![\w.])(?!float\b)[A-Za-z_]|\*\*")
_NUMBERS = re.compile(r"(?<![\w.])\d")
_NESTING = np.array([(chr(code) in "([{") - (chr(code) in ")]}") for code in range(256)], np.int32)

# In nats. A term that is one input is cheap, so that a linear model is the one to beat.
_TERM_COST, _NONLINEAR_COST, _SYMBOL_COST, _NUMBER_COST = 1.0, 2.5, 2.5, 0.5


def terms_of(expressions: Sequence[str]) -> list[list[str]]:
    """Return the items of each list, such as `[in0, in1 * in2]`. Any other expression is one term.

    The commas between items are found in all the texts at once.
    """
    texts = [expression.strip() for expression in expressions]
    masked = "".join(map(_without_strings, texts)).encode("ascii", "replace")
    codes, lengths = np.frombuffer(masked, np.uint8), list(map(len, texts))
    depths = np.concatenate([[0], _NESTING[codes].cumsum()])
    offsets = offsets_of(lengths)
    commas = np.flatnonzero(codes == ord(","))
    owners = np.searchsorted(offsets, commas, side="right") - 1
    is_outer = depths[commas] == depths[offsets[owners]] + 1
    cuts = (commas - offsets[owners])[is_outer].tolist()
    firsts = np.searchsorted(owners[is_outer], np.arange(len(texts) + 1)).tolist()

    def is_list(text: str, start: int) -> bool:
        """The first bracket of `[a, b][c]` closes before the end."""
        if not (text.startswith("[") and text.endswith("]")):
            return False
        return text.count("]") == 1 or depths[start + 1 : start + len(text)].min() > depths[start]

    return [
        [text[a + 1 : b].strip() for a, b in pairwise([0, *cuts[first:last], len(text) - 1])]
        if is_list(text, start)
        else [text]
        for text, start, (first, last) in zip(
            texts, offsets.tolist(), pairwise(firsts), strict=False
        )
    ]


def is_input(term: str) -> bool:
    """Return whether the term is one input, or a test of one."""
    return len(_SYMBOLS.findall(_without_strings(term))) == 1


@lru_cache(1 << 14)
def description_length(term: str) -> float:
    code = _without_strings(term)
    symbols, numbers = len(_SYMBOLS.findall(code)), len(_NUMBERS.findall(code))
    nonlinear = _NONLINEAR_COST + _SYMBOL_COST * (symbols - 1) if symbols > 1 else 0
    return _TERM_COST + nonlinear + _NUMBER_COST * numbers


def simpler_terms(expression: str) -> Iterator[str]:
    """Yield the expression with one operation or call replaced by an operand, in every way.

    A divisor such as `1 + x ** 2` keeps its 1 and its square, so nothing new can raise.
    """
    tree = ast.parse(expression, mode="eval")
    for parent in list(ast.walk(tree)):
        for name, child in ast.iter_fields(parent):
            for at, node in enumerate(child if isinstance(child, list) else [child]):
                for operand in _operands(node):
                    is_item = isinstance(child, list)
                    setattr(
                        parent,
                        name,
                        [*child[:at], operand, *child[at + 1 :]] if is_item else operand,
                    )
                    yield ast.unparse(tree)
            setattr(parent, name, child)


def _operands(node: object) -> list[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            first = left
            while isinstance(first, ast.BinOp) and isinstance(first.op, ast.Add):
                first = first.left
            is_guard = isinstance(first, ast.Constant) and type(first.value) is int
            return [left] if is_guard or isinstance(right, ast.Constant) else [left, right]
        case ast.BinOp(left, ast.Div(), ast.Constant()):
            return [left]
        case ast.Call(function, arguments) if getattr(function, "id", "") != "float":
            return [argument for argument in arguments if not isinstance(argument, ast.Constant)]
    return []


def _without_strings(text: str) -> str:
    """Return the text with a number of the same length in place of each string."""
    if "'" not in text and '"' not in text:
        return text
    return _STRINGS.sub(lambda string: "0" * len(string[0]), text)
