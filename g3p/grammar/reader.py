"""Reading BNF text into a `Grammar`, or into the list of what is wrong with it."""

import warnings
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from g3p._core.textfiles import read_text
from g3p.errors import G3PWarning, InputError, located
from g3p.grammar.checks import limits
from g3p.grammar.checks.lint import lint
from g3p.grammar.checks.semantic_errors import endless_rule_errors, semantic_errors
from g3p.grammar.checks.syntax_errors import syntax_errors
from g3p.grammar.issues import Issue, Source, in_file_order
from g3p.grammar.parts import production_parts
from g3p.grammar.ranges import CaseCounts
from g3p.grammar.rules import Grammar, Production, Rule
from g3p.grammar.syntax import Definition, Lexeme, SyntaxTree, parse_syntax

if TYPE_CHECKING:
    from g3p.problems.cases import Cases

MAX_ISSUES_SHOWN = 10


@dataclass(frozen=True)
class ParseResult:
    """A text's errors and warnings, each in the order of the file, and its rules.

    `partial_grammar` holds the rules even if they have semantic errors, so that more checks can be
    made on them. It is None after a syntax error, a passed limit or any error in an extended
    grammar.
    """

    partial_grammar: Grammar | None
    errors: list[Issue]
    warnings: list[Issue] = field(default_factory=list)

    @property
    def grammar(self) -> Grammar | None:
        """The grammar, or None if the text has errors."""
        return None if self.errors else self.partial_grammar


def load_grammar(
    path: str | Path, inputs: int | None = None, *, cases: "Cases | None" = None
) -> Grammar:
    """Read a BNF file, as `parse_grammar` reads its text.

    Args:
        path: The file.
        inputs: The number of inputs in a case, for `GE_RANGE:dataset_n_vars`.
        cases: The training cases, in place of `inputs`, for any `GE_RANGE` that counts in them.

    Example:
        >>> _ = Path("bits.bnf").write_text("<bit> ::= 0 | 1")
        >>> len(load_grammar("bits.bnf").productions)
        2
    """
    text = read_text(path, max_bytes=limits.MAX_BYTES)
    return parse_grammar(text, str(path), inputs, cases=cases)


def parse_grammar(
    text: str, path: str = "<grammar>", inputs: int | None = None, *, cases: "Cases | None" = None
) -> Grammar:
    """Read BNF text, and give a G3PWarning for each thing in it that is probably a mistake.

    Args:
        text: The grammar in BNF.
        path: The file name that messages show.
        inputs: The number of inputs in a case, for `GE_RANGE:dataset_n_vars`.
        cases: The training cases, in place of `inputs`, for any `GE_RANGE` that counts in them.

    Raises:
        InputError: The text has errors. The message lists them, and its position is the first's.

    Example:
        >>> grammar = parse_grammar("<e> ::= x | (<e> + 1)")
        >>> [production.parts for production in grammar.productions]
        [('x',), ('(', 0, ' + 1)')]
    """
    result = try_parse_grammar(text, path, inputs, cases=cases)
    if result.grammar is None:
        raise _exception(result.errors)
    for message in _messages(result.warnings, "warnings"):
        warnings.warn(message, G3PWarning, stacklevel=2)
    return result.grammar


def try_parse_grammar(
    text: str, path: str = "<grammar>", inputs: int | None = None, *, cases: "Cases | None" = None
) -> ParseResult:
    """Read BNF text as `parse_grammar` does, but return its issues instead of raising or warning.

    A passed limit or a syntax error ends the search, since the rules are then not known.
    """
    source, counts = Source(text, path), CaseCounts(inputs, cases)
    tree, errors = _read_syntax(source, counts)
    if tree is None:
        return ParseResult(None, errors)
    if tree.extended:
        return _read_extended(tree, source, counts)
    definitions = tree.definitions
    grammar = _build_grammar(definitions, source, counts)
    endless = endless_rule_errors(grammar, definitions, source)
    errors = in_file_order(chain(semantic_errors(definitions, counts, source), endless))
    return ParseResult(grammar, errors, in_file_order(lint(tree, source)))


def used_alternatives(text: str, inputs: int | None = None) -> set[tuple[int, int]]:
    """Return the written alternatives of an extended grammar that are used in some scope.

    Each is the number of its definition in the text and its own number in that definition, both
    from 0. An undefined name has no tree, and the set is empty if the start rule has none.

    Args:
        text: The grammar, with its `%extended` line.
        inputs: The number of inputs in a case, for `GE_RANGE:dataset_n_vars`.

    Raises:
        InputError: The text has a syntax error, or passes a limit.

    Example:
        >>> sorted(used_alternatives("%extended\\n<s> ::= <missing> | <t>\\n<t> ::= a"))
        [(0, 1), (1, 0)]
    """
    from g3p.grammar.extended.expansion import Expansion, LimitError

    source, counts = Source(text, "<grammar>"), CaseCounts(inputs)
    tree, errors = _read_syntax(source, counts)
    if tree is None:
        raise _exception(errors)
    try:
        return Expansion(tree.definitions, source, counts).used_alternatives()
    except LimitError as error:
        raise limits.limit_error(source, *error.args).exception() from None


def _read_syntax(source: Source, counts: CaseCounts) -> tuple[SyntaxTree | None, list[Issue]]:
    """Return the syntax tree, or None and the passed limits or syntax errors."""
    if errors := in_file_order(limits.oversized_text(source)):
        return None, errors
    tree = parse_syntax(source.text)
    overlong_names = limits.overlong_names(tree.definitions, source)
    notation_errors: list[Issue] = []
    if tree.extended:
        from g3p.grammar.extended.notation import read_notation

        tree, notation_errors = read_notation(tree, source)
    too_many = limits.too_many_productions(tree.definitions, counts, source)
    if errors := in_file_order(chain(overlong_names, too_many)):
        return None, errors
    # A head with a space among its conditions would get a second, less helpful error.
    lines = {error.line for error in notation_errors}
    others = (error for error in syntax_errors(tree, source) if error.line not in lines)
    errors = in_file_order(chain(notation_errors, others))
    return None if errors else tree, errors


def _read_extended(tree: SyntaxTree, source: Source, counts: CaseCounts) -> ParseResult:
    from g3p.grammar.extended.checks import extended_warnings, start_errors
    from g3p.grammar.extended.expansion import Expansion, LimitError

    found = in_file_order(lint(tree, source))
    if errors := in_file_order(semantic_errors(tree.definitions, counts, source)):
        return ParseResult(None, errors, found)
    try:
        expansion = Expansion(tree.definitions, source, counts)
    except LimitError as error:
        return ParseResult(None, [limits.limit_error(source, *error.args)], found)
    if errors := list(start_errors(expansion)):
        return ParseResult(None, errors, found)
    found = in_file_order(chain(found, extended_warnings(expansion)))
    return ParseResult(expansion.grammar(), [], found)


def _exception(errors: list[Issue]) -> InputError:
    return errors[0].exception(*_messages(errors, "errors")[1:])


def _messages(issues: list[Issue], plural_noun: str) -> list[str]:
    messages = [str(issue) for issue in issues[:MAX_ISSUES_SHOWN]]
    if hidden := issues[MAX_ISSUES_SHOWN:]:
        messages.append(located(f"more {plural_noun} follow: {len(hidden):,}.", hidden[0].path))
    return messages


def _build_grammar(definitions: list[Definition], source: Source, counts: CaseCounts) -> Grammar:
    """Number the rules and productions.

    A repeated rule joins its first definition and an undefined name counts as text, so that neither
    error also makes a rule look endless.
    """
    by_name: dict[str, list[Definition]] = {}
    for definition in definitions:
        by_name.setdefault(definition.name, []).append(definition)
    numbers = {name: number for number, name in enumerate(by_name)}

    def resolve(symbol: Lexeme) -> str | int:
        return numbers.get(symbol.name, symbol.text)

    rules: list[Rule] = []
    productions: list[Production] = []
    for name, same_name in by_name.items():
        first = len(productions)
        for alternative in chain.from_iterable(each.alternatives for each in same_name):
            position = source.position(alternative.offset)
            for parts in production_parts(alternative, resolve, counts):
                productions.append(Production(numbers[name], parts, *position))
        rules.append(
            Rule(name, range(first, len(productions)), *source.position(same_name[0].offset))
        )
    return Grammar(tuple(rules), tuple(productions), source.path, text=source.text)
