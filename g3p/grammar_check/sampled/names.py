"""Inputs that are never read, outputs that are never set, and names that are not defined."""

import ast
import builtins
import keyword
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from os.path import commonprefix

from g3p.errors import counted, did_you_mean
from g3p.grammar import Grammar, Issue
from g3p.grammar_check.blame.failures import Failure, failure_at
from g3p.grammar_check.blame.source_map import SourceMap
from g3p.grammar_check.report import format_list, issue_at
from g3p.grammar_check.sampled.name_search import NameSearch
from g3p.grammar_check.sampled.predefined import COLUMN, INPUT_OR_OUTPUT, PredefinedNames
from g3p.grammar_check.samples import Sample
from g3p.sandbox.python.numpy_dialect import FUNCTIONS, NUMPY, PARAMETER, TABLE
from g3p.sandbox.python.syntax import parse

MAX_USES_TRACED = 20
MAX_NAMES_SEARCHED = 50
MAX_SEARCHED_LENGTH = 16
MIN_LENGTH_FOR_WRONG_LETTER = 6  # Shorter names that differ in one letter are often both real.
FITTED = "c"
FITTED_ADVICE = (
    "`c[k]` is a constant that PonyGE2 fits numerically under OPTIMIZE_CONSTANTS, and g3p has no "
    "such array. Let the grammar write the numbers, as `<c> ::= <d>.<d> | -<d>.<d>` with "
    "`<d> ::= GE_RANGE:10` does, or define the list `c` in a --helpers file."
)

_Use = tuple[Sample, ast.Name | ast.Attribute]


class NameAnalysis:
    """How the valid samples use names.

    The samples may miss a rare use, so what they never show is confirmed by a `NameSearch` of the
    grammar.

    Attributes:
        read: The names that some program reads.
        bound: The names that some program assigns to or defines.
        called: The names that some program uses as a function.
        unresolved: The uses of each name that is not predefined, or that looks like a rule's name.
        unknown: Those of them that no program binds.
        unset: The outputs that no program binds.
        programs_with_unknown_names: The texts of the samples that use an unknown name.
    """

    def __init__(
        self, grammar: Grammar, samples: Sequence[Sample], predefined: PredefinedNames
    ) -> None:
        self.grammar, self.predefined = grammar, predefined
        self.rules = set(map(grammar.written_name, grammar.rules))
        self.read: set[str] = set()
        self.bound: set[str] = set()
        self.called: set[str] = set()
        self.unresolved: dict[str, list[_Use]] = defaultdict(list)
        for sample in {sample.text: sample for sample in samples}.values():
            self._collect_names(sample)
        # The search is slow for a grammar that spells countless names, so only a few are sought.
        unknown = sorted(self.unresolved.keys() - self.bound, key=lambda name: (len(name), name))
        searched = {
            name for name in unknown[:MAX_NAMES_SEARCHED] if len(name) <= MAX_SEARCHED_LENGTH
        }
        searched |= ({*predefined.inputs} - self.read) | ({*predefined.outputs} - self.bound)
        search = NameSearch(grammar, searched)
        self.read |= search.used
        self.bound |= search.assigned
        self.unset = [name for name in predefined.outputs if name not in self.bound]
        unbound = self.unresolved.keys() - self.bound
        self.unknown: dict[str, list[_Use]] = {}
        for name in unbound:  # In `np.sin`, the unknown name is `np`.
            if uses := [use for use in self.unresolved[name] if _receiver(use[1]) not in unbound]:
                self.unknown[name] = uses
        self.programs_with_unknown_names = {
            sample.text for uses in self.unknown.values() for sample, _ in uses
        }

    def issues(self, source_map: SourceMap, skipped: Set[int]) -> Iterator[Issue]:
        """Yield the warnings.

        An unknown name is reported at the production that writes it, unless that is `skipped`.
        """
        start = self.grammar.rules[0]
        if unset := self.unset:
            message = (
                f"no program sets the {self._columns('output', unset)}, so every case will fail. "
                f"Add an alternative such as `{unset[0]} = ...`."
            )
            yield issue_at(self.grammar, start, "warning", "unset-output", message)
        if unread := [name for name in self.predefined.inputs if name not in self.read]:
            message = f"no program reads the {self._columns('input', unread)}."
            yield issue_at(self.grammar, start, "warning", "unread-input", message)
        by_origin: dict[int, list[str]] = defaultdict(list)
        for name, uses in sorted(self.unknown.items()):
            votes = Counter(
                source_map.origin(_failure_at_name(*use)) for use in uses[:MAX_USES_TRACED]
            )
            by_origin[votes.most_common(1)[0][0]].append(name)
        for origin in sorted(by_origin.keys() - skipped):
            names = by_origin[origin]
            message = self._message(names[0])
            if len(names) > 1:
                message += f" Also unknown here: {format_list(names[1:])}."
            production = self.grammar.productions[origin]
            if FITTED in names and self.predefined.dialect and _is_indexed(FITTED, self.grammar):
                yield issue_at(self.grammar, production, "error", "fitted-constant", FITTED_ADVICE)
            else:
                yield issue_at(self.grammar, production, "warning", "unknown-name", message)

    def _collect_names(self, sample: Sample) -> None:
        as_function: set[ast.AST] = set()
        updated: set[ast.AST] = set()
        for node in ast.walk(
            parse(sample.text, self.predefined.dialect)
        ):  # Parents come before their children.
            match node:
                case ast.Name(id=name) if isinstance(node.ctx, ast.Store) and node not in updated:
                    self.bound.add(name)
                case ast.Name(id=name):
                    self.read.add(name)
                    if node in as_function:
                        self.called.add(name)
                    bare = name in self.rules and name in self.predefined.functions
                    if not self.predefined.knows(name) or (bare and node not in as_function):
                        self.unresolved[name].append((sample, node))
                case ast.Attribute(value=ast.Name(id="math"), attr=name):
                    if name not in self.predefined.math:
                        self.unresolved[f"math.{name}"].append((sample, node))
                case ast.Attribute(attr=name) if name not in self.predefined.methods:
                    self.unresolved[f".{name}"].append((sample, node))
                case ast.Call():
                    as_function.update(_functions_in(node))
                case ast.AugAssign():
                    updated.add(node.target)
                case ast.arg(arg=name) | ast.FunctionDef(name=name):
                    self.bound.add(name)

    def _message(self, name: str) -> str:
        if name in self.rules:
            return f"`{name}` is read as text, not as the rule. Did you mean <{name}>?"
        owner, dot, attribute = name.rpartition(".")
        if COLUMN.fullmatch(name):
            inputs = counted(len(self.predefined.inputs), "input")
            return f"`{name}` is not a column: the cases have {inputs}."
        if owner == NUMPY:
            return f"`{name}` {_numpy_hint(attribute)}"
        if dot:
            hint = _typo_hint(attribute, self.predefined.math if owner else self.predefined.methods)
            return f"`{name}` is not available to programs.{hint}"
        return f"`{name}` is an unknown name.{self._hint(name)}"

    def _hint(self, name: str) -> str:
        predefined = self.predefined
        if INPUT_OR_OUTPUT.fullmatch(name):
            inputs, outputs = format_list(predefined.inputs), format_list(predefined.outputs)
            return f" The cases give {inputs}, and expect {outputs}."
        for variable, header in predefined.headers.items():
            if header.casefold() == name.casefold():
                return f" The column {header} is called {variable} in programs."
        if name in predefined.math:
            return f" Did you mean math.{name}?"
        if name in (NUMPY, "numpy"):
            return " NumPy's functions are there if the grammar only ever writes them as `np.sin`."
        if name == TABLE and _is_indexed(TABLE, self.grammar):
            return " It is the table of inputs if the grammar only ever writes it as `x[:, 0]`."
        if name in dir(builtins):
            return " The sandbox does not have this part of Python."
        keywords = keyword.kwlist if len(name) > 1 else []  # Or `a` would be a near miss of `as`.
        names = {*predefined.names, *self.bound, *keywords}
        hint_among = _typo_hint if name in self.called else did_you_mean
        return (
            _typo_hint(name, names)
            or hint_among(name, sorted(names - predefined.functions - self.called))
            or hint_among(name, sorted(self.rules)).replace("mean ", "mean <").replace("?", ">?")
            or self._string_hint(name)
            or " It is no input (in0, in1, ...), no program sets it, and no --helpers file has it."
        )

    def _string_hint(self, name: str) -> str:
        if name in self.called or not re.search(f"""(['"]){name}\\1""", self.grammar.text):
            return ""
        return f""" The grammar's quotes are dropped: for a string, write "'{name}'"."""

    def _columns(self, noun: str, names: list[str]) -> str:
        headers = self.predefined.headers
        shown = [f"{name} ({headers[name]!r})" if name in headers else name for name in names]
        return f"{noun}{'s' * (len(names) > 1)} {format_list(shown)}"


def _is_indexed(name: str, grammar: Grammar) -> bool:
    return bool(re.search(rf"\b{name} *\[", grammar.text))


def _numpy_hint(function: str) -> str:
    if function in FUNCTIONS:
        count = len(PARAMETER.findall(FUNCTIONS[function]))
        return f"must be called with {counted(count, 'argument')}, and no keywords."
    advice = " They run on one case at a time. A --helpers file can define another function."
    return f"is not available to programs.{_typo_hint(function, FUNCTIONS) or advice}"


def _typo_hint(name: str, known: Iterable[str]) -> str:
    """Return " Did you mean X?" if the name is a slip of the fingers for just one known name.

    A function's name that merely looks like another's, as `pdiv` and `div` or `cot` and `cos` do,
    means something else.
    """
    meant = [each for each in known if _is_typo(_folded(name), _folded(each))]
    return f" Did you mean {meant[0]}?" if len(meant) == 1 else ""


def _folded(name: str) -> str:
    return name.replace("_", "").casefold()


def _is_typo(typed: str, meant: str) -> bool:
    """Return whether two letters are swapped, or one is left out, doubled, or wrong in a long name.

    A first letter, a digit or an added last letter marks a variant, as in `rsplit` or `log2`.
    """
    if typed == meant:
        return True
    at = len(commonprefix([typed, meant]))  # noqa: RUF071, as these are not paths
    rest, right = typed[at:], meant[at:]
    if len(meant) < 3 or re.search(r"\d", rest[:1] + right[:1]):
        return False
    if rest[:2] == right[:2][::-1] and rest[2:] == right[2:]:
        return True
    if not at or typed == meant[1:]:
        return False
    left_out = rest == right[1:] and len(typed) > 2
    doubled = rest == typed[at - 1] + right
    wrong = (
        bool(right) and rest[1:] in (right, right[1:]) and len(meant) >= MIN_LENGTH_FOR_WRONG_LETTER
    )
    return left_out or doubled or wrong


def _functions_in(call: ast.Call) -> list[ast.expr]:
    """Return the parts of a call where the name of a function can be meant."""
    parts = [call.func, *(argument.value for argument in call.keywords if argument.arg == "key")]
    if isinstance(call.func, ast.Name) and call.func.id in ("map", "filter"):
        parts += call.args[:1]
    # As in `str.upper(text)` and `map(str.upper, words)`, but not in `str.upper()`.
    methods = [p for p in parts if isinstance(p, ast.Attribute) and (call.args or p != call.func)]
    return parts + [method.value for method in methods]


def _receiver(node: ast.Name | ast.Attribute) -> str | None:
    """Return the `np` of `np.sin`, or None if the node is not an attribute of a name."""
    match node:
        case ast.Attribute(value=ast.Name(id=name)):
            return name
    return None


def _failure_at_name(sample: Sample, node: ast.Name | ast.Attribute) -> Failure:
    """Locate the last word of the node. Python counts columns in bytes."""
    line = node.end_lineno or 1
    text = sample.text.split("\n")[line - 1 : line] or [""]
    before = text[0].encode("utf-8", "replace")[: node.end_col_offset].decode("utf-8", "replace")
    return failure_at(sample, "", line, max(len(before) - 1, 0))
