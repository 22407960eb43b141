"""Finding a `^` that was meant as a power. In Python it is XOR, which floats do not have."""

import ast
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from g3p.grammar import Grammar, Issue
from g3p.grammar.issues import Severity
from g3p.grammar_check.blame.failures import failure_at
from g3p.grammar_check.blame.source_map import SourceMap
from g3p.grammar_check.report import issue_at
from g3p.grammar_check.sampled.execution import SampleRunner
from g3p.grammar_check.samples import Sample
from g3p.sandbox.python.syntax import parse

MAX_PROGRAMS = 100
XOR_OF_FLOAT = re.compile(r"for \^=?: .*'float'")  # In a TypeError's message.

_FIXED_EXPONENT = re.compile(r"\^ *[2-9]\b")
# Where a grammar has one of these, its author knows what `^` is.
_BITS_OR_POWER = re.compile(r"[&|~]|<<|>>|\*\*|\b(?:and|or|not)\b")


def xor_issues(
    grammar: Grammar, samples: Sequence[Sample], source_map: SourceMap, runner: SampleRunner
) -> Iterator[Issue]:
    """Report the alternative that writes most of the valid samples' `^`, if a power seems meant.

    It is a warning if `^` meets a float or is written as in `x^2`, and else at most a note.
    """
    origins: Counter[int] = Counter()
    on_floats = False
    using = sorted((sample for sample in samples if "^" in sample.text), key=lambda s: len(s.text))
    for sample in using[:MAX_PROGRAMS]:
        operations = [node for node in ast.walk(parse(sample.text)) if _is_xor(node)]
        origins.update(_origin(node, sample, source_map) for node in operations)
        if operations and not on_floats:
            crash = runner.first_crash(sample)
            on_floats = bool(crash and XOR_OF_FLOAT.search(crash.reason))
            on_floats |= any(map(_has_float_operand, operations))
    if not origins:
        return
    terminals = " ".join(
        p for each in grammar.productions for p in each.parts if isinstance(p, str)
    )
    if on_floats or not _BITS_OR_POWER.search(terminals):
        severity: Severity = "warning" if on_floats or _FIXED_EXPONENT.search(terminals) else "note"
        message = f"`^` is XOR{', which fails on floats' * on_floats}. A power is `**`."
        production = grammar.productions[origins.most_common(1)[0][0]]
        yield issue_at(grammar, production, severity, "xor", message)


def _is_xor(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.BitXor)


def _has_float_operand(node: ast.AST) -> bool:
    """Return whether the text alone shows a float in the arithmetic, as `1.5` and `a / b` do."""
    match node:
        case ast.Constant(value=float()) | ast.BinOp(op=ast.Div()):
            return True
        case ast.BinOp() | ast.UnaryOp() | ast.AugAssign():
            return any(map(_has_float_operand, ast.iter_child_nodes(node)))
    return False


def _origin(node: ast.AST, sample: Sample, source_map: SourceMap) -> int:
    """Return the production that wrote the operator, which is the first `^` after its left side."""
    left = next(ast.iter_child_nodes(node))
    assert isinstance(left, ast.expr)
    line = left.end_lineno or 1
    text = "".join(sample.text.split("\n")[line - 1 : line]).encode("utf-8", "replace")
    column = len(text[: text.find(b"^", left.end_col_offset)].decode("utf-8", "replace"))
    return source_map.origin(failure_at(sample, "", line, column))
