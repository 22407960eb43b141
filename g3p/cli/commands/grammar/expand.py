"""Print a grammar as plain BNF, for other tools.

Weights become repeats, each scope of a rule becomes a rule, and ranges are spelled out.
"""

from argparse import Namespace

from g3p.cli.arguments import Parser
from g3p.cli.commands.grammar.files import add_arguments, read_input
from g3p.cli.console import say, show


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s F [options]"
    add_arguments(parser, count=None)


def main(arguments: Namespace) -> None:
    from g3p.grammar import parse_grammar
    from g3p.grammar.checks.limits import oversized_text
    from g3p.grammar.issues import Source
    from g3p.grammar.writer import format_grammar

    given = read_input(arguments)
    text = format_grammar(parse_grammar(given.text, given.path, given.inputs, cases=given.cases))
    show(text)
    for issue in oversized_text(Source(text, given.path)):
        say(f"g3p: this text is too large for g3p to read back: {issue.message}")
