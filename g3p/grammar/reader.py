"""Reading BNF text into a `Grammar`, or into the list of what is wrong with it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, groupby
from pathlib import Path

from g3p._core.textfiles import read_text
from g3p.errors import G3PWarning, located
from g3p.grammar.checks import limits
from g3p.grammar.checks.lint import lint
from g3p.grammar.checks.semantic_errors import semantic_errors
from g3p.grammar.checks.syntax_errors import syntax_errors
from g3p.grammar.escapes import unescape
from g3p.grammar.issues import Issue, Source, in_file_order
from g3p.grammar.ranges import range_size
from g3p.grammar.rules import Grammar, Production, Rule
from g3p.grammar.syntax import Alternative, Definition, parse_syntax

MAX_ISSUES_SHOWN = 10


@dataclass(frozen=True)
class ParseResult:
    """A text's errors and warnings, each in the order of the file, and its rules.

    `partial_grammar` holds the rules even if they have semantic errors, so that more checks can be
    made on them. It is None only after a syntax error or a passed limit.
    """

    partial_grammar: Grammar | None
    errors: list[Issue]
    warnings: list[Issue] = field(default_factory=list)

    @property
    def grammar(self) -> Grammar | None:
        """The grammar, or None if the text has errors."""
        return None if self.errors else self.partial_grammar


def load_grammar(path: str | Path, inputs: int | None = None) -> Grammar:
    """Read a BNF file, as `parse_grammar` reads its text.

    Args:
        path: The file.
        inputs: The number of inputs in a case, for `GE_RANGE:dataset_n_vars`.

    Example:
        >>> _ = Path("bits.bnf").write_text("<bit> ::= 0 | 1")
        >>> len(load_grammar("bits.bnf").productions)
        2
    """
    return parse_grammar(read_text(path, max_bytes=limits.MAX_BYTES), str(path), inputs)


def parse_grammar(text: str, path: str = "<grammar>", inputs: int | None = None) -> Grammar:
    """Read BNF text, and give a G3PWarning for each thing in it that is probably a mistake.

    Args:
        text: The grammar in BNF.
        path: The file name that messages show.
        inputs: The number of inputs in a case, for `GE_RANGE:dataset_n_vars`.

    Raises:
        InputError: The text has errors. The message lists them, and its position is the first's.

    Example:
        >>> grammar = parse_grammar("<e> ::= x | (<e> + 1)")
        >>> [production.parts for production in grammar.productions]
        [('x',), ('(', 0, ' + 1)')]
    """
    result = try_parse_grammar(text, path, inputs)
    if result.grammar is None:
        raise result.errors[0].exception(*_messages(result.errors, "faults")[1:])
    for message in _messages(result.warnings, "doubts"):
        warnings.warn(message, G3PWarning, stacklevel=2)
    return result.grammar


def try_parse_grammar(text: str, path: str = "<grammar>", inputs: int | None = None) -> ParseResult:
    """Read BNF text as `parse_grammar` does, but return its issues instead of raising or warning.

    A passed limit or a syntax error ends the search, since the rules are then not known.
    """
    source = Source(text, path)
    if errors := in_file_order(limits.oversized_text(source)):
        return ParseResult(None, errors)
    tree = parse_syntax(source.text)
    definitions = tree.definitions
    over_limits = chain(
        limits.overlong_names(definitions, source),
        limits.too_many_productions(definitions, inputs, source),
    )
    if errors := in_file_order(over_limits) or in_file_order(syntax_errors(tree, source)):
        return ParseResult(None, errors)
    grammar = _build_grammar(definitions, source, inputs)
    errors = in_file_order(semantic_errors(grammar, definitions, inputs, source))
    return ParseResult(grammar, errors, in_file_order(lint(definitions, source)))


def _messages(issues: list[Issue], plural_noun: str) -> list[str]:
    messages = [str(issue) for issue in issues[:MAX_ISSUES_SHOWN]]
    if hidden := issues[MAX_ISSUES_SHOWN:]:
        messages.append(located(f"more {plural_noun} follow: {len(hidden):,}.", hidden[0].path))
    return messages


def _build_grammar(definitions: list[Definition], source: Source, inputs: int | None) -> Grammar:
    """Number the rules and productions.

    A repeated rule joins its first definition and an undefined name counts as text, so that neither
    error also makes a rule look endless.
    """
    by_name: dict[str, list[Definition]] = {}
    for definition in definitions:
        by_name.setdefault(definition.name, []).append(definition)
    numbers = {name: number for number, name in enumerate(by_name)}
    rules: list[Rule] = []
    productions: list[Production] = []
    for name, same_name in by_name.items():
        first = len(productions)
        for alternative in chain.from_iterable(each.alternatives for each in same_name):
            position = source.position(alternative.offset)
            for parts in _expand(alternative, numbers, inputs):
                productions.append(Production(numbers[name], parts, *position))
        rules.append(
            Rule(name, range(first, len(productions)), *source.position(same_name[0].offset))
        )
    return Grammar(tuple(rules), tuple(productions), source.path)


def _expand(
    alternative: Alternative, numbers: dict[str, int], inputs: int | None
) -> list[tuple[str | int, ...]]:
    """Return the parts of each production that an alternative stands for: several for a range."""
    if size := range_size(alternative, inputs):
        return [(str(value),) for value in range(size)]
    return [_join_terminals(_parts(alternative, numbers))]


def _parts(alternative: Alternative, numbers: dict[str, int]) -> Iterator[str | int]:
    for index, line in enumerate(alternative.lines):
        if index:
            yield "\n"
        for lexeme in line:
            if lexeme.kind == "SYMBOL":
                yield numbers.get(lexeme.inside, lexeme.text)
            else:
                yield unescape(lexeme.inside if lexeme.kind == "QUOTED" else lexeme.text)


def _join_terminals(parts: Iterator[str | int]) -> tuple[str | int, ...]:
    """Join neighbouring terminals, and drop empty ones."""
    joined: list[str | int] = []
    for kind, run in groupby((part for part in parts if part != ""), key=type):
        if kind is str:
            joined.append("".join(map(str, run)))
        else:
            joined.extend(run)
    return tuple(joined)
