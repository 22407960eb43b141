"""BNF text to a grammar, or to the list of what is wrong with it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, groupby
from pathlib import Path

from g3p._core.textfiles import read_text
from g3p.errors import G3PWarning, InputError, located
from g3p.grammar.checks.limits import (
    MAX_BYTES,
    overlong_names,
    oversized_text,
    too_many_productions,
)
from g3p.grammar.checks.lint import doubts
from g3p.grammar.checks.semantic_errors import empty_alternatives, endless, twice_defined, undefined
from g3p.grammar.checks.syntax_errors import mistakes
from g3p.grammar.escapes import unescape
from g3p.grammar.issues import Finding, Source
from g3p.grammar.ranges import broken_ranges, range_size
from g3p.grammar.rules import Grammar, Production, Rule
from g3p.grammar.syntax import Alternative, Definition, parse_outline

FINDINGS_SHOWN = 10


@dataclass(frozen=True)
class Examination:
    """A text's faults and doubts in the order of the file, and its grammar if it has no faults."""

    grammar: Grammar | None
    faults: list[Finding]
    doubts: list[Finding] = field(default_factory=list)


def load_grammar(path: str | Path, inputs: int | None = None) -> Grammar:
    """Read a BNF file, as `parse_grammar` reads its text."""
    return parse_grammar(read_text(path, max_bytes=MAX_BYTES), str(path), inputs)


def parse_grammar(text: str, path: str = "<grammar>", inputs: int | None = None) -> Grammar:
    """Read BNF text. Faults raise one InputError, placed at the first; doubts are warnings.

    `inputs` is the number of inputs in a case, for `GE_RANGE:dataset_n_vars`.
    """
    examination = examine_grammar(text, path, inputs)
    if examination.grammar is None:
        first = examination.faults[0]
        rest = _messages(examination.faults, "faults")[1:]
        raise InputError("\n".join([first.explanation, *rest]), path, first.line, first.column)
    for message in _messages(examination.doubts, "doubts"):
        warnings.warn(message, G3PWarning, stacklevel=2)
    return examination.grammar


def examine_grammar(text: str, path: str = "<grammar>", inputs: int | None = None) -> Examination:
    """Find all of a text's faults and doubts, without raising or warning.

    A passed limit or a mistake of syntax ends the search, since the rules are then not known.
    """
    source = Source(text, path)
    if faults := source.findings(oversized_text(source.text)):
        return Examination(None, faults)
    outline = parse_outline(source.text)
    definitions = outline.definitions
    excesses = chain(overlong_names(definitions), too_many_productions(definitions, inputs))
    if faults := source.findings(excesses) or source.findings(mistakes(outline, source)):
        return Examination(None, faults)
    grammar = numbered(definitions, source, inputs)
    faults = source.findings(
        chain(
            empty_alternatives(definitions),
            broken_ranges(definitions, inputs),
            twice_defined(definitions, source),
            undefined(definitions),
            endless(grammar, definitions),
        )
    )
    doubtful = source.findings(doubts(definitions, source))
    return Examination(None if faults else grammar, faults, doubtful)


def _messages(findings: list[Finding], things: str) -> list[str]:
    messages = [str(finding) for finding in findings[:FINDINGS_SHOWN]]
    if hidden := findings[FINDINGS_SHOWN:]:
        messages.append(located(f"more {things} follow: {len(hidden):,}.", hidden[0].path))
    return messages


def numbered(definitions: list[Definition], source: Source, inputs: int | None) -> Grammar:
    """Number the rules and productions.

    A repeated rule joins its first definition and an undefined name counts as text, so that
    neither fault also makes a rule look endless.
    """
    by_name: dict[str, list[Definition]] = {}
    for definition in definitions:
        by_name.setdefault(definition.name, []).append(definition)
    numbers = {name: number for number, name in enumerate(by_name)}
    rules: list[Rule] = []
    productions: list[Production] = []
    for name, written in by_name.items():
        first = len(productions)
        for alternative in chain.from_iterable(each.alternatives for each in written):
            place = source.place(alternative.offset)
            for parts in _spelled_out(alternative, numbers, inputs):
                productions.append(Production(numbers[name], parts, *place))
        rules.append(Rule(name, range(first, len(productions)), *source.place(written[0].offset)))
    return Grammar(tuple(rules), tuple(productions), source.path)


def _spelled_out(
    alternative: Alternative, numbers: dict[str, int], inputs: int | None
) -> list[tuple[str | int, ...]]:
    """The parts of each production that an alternative stands for."""
    if size := range_size(alternative, inputs):
        return [(str(value),) for value in range(size)]
    return [_joined(_parts(alternative, numbers))]


def _parts(alternative: Alternative, numbers: dict[str, int]) -> Iterator[str | int]:
    for index, line in enumerate(alternative.lines):
        if index:
            yield "\n"
        for piece in line:
            if piece.kind == "SYMBOL":
                yield numbers.get(piece.inside, piece.text)
            else:
                yield unescape(piece.inside if piece.kind == "QUOTED" else piece.text)


def _joined(parts: Iterator[str | int]) -> tuple[str | int, ...]:
    """The parts, with neighbouring terminals joined and empty ones dropped."""
    joined: list[str | int] = []
    for kind, run in groupby((part for part in parts if part != ""), key=type):
        if kind is str:
            joined.append("".join(map(str, run)))
        else:
            joined.extend(run)
    return tuple(joined)
