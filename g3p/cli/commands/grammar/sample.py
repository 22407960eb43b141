"""Print programs of a grammar, from its shallowest to the deepest of a first generation."""

import json
from argparse import Namespace
from typing import TYPE_CHECKING

from g3p.cli.arguments import Parser
from g3p.cli.commands.grammar.files import add_arguments, read_input
from g3p.cli.console import say, show
from g3p.settings.schema import Settings, flag_of

if TYPE_CHECKING:
    from g3p.grammar import Grammar
    from g3p.trees import TreeOptions

DEFAULT_PROGRAMS = 5


def configure(parser: Parser) -> None:
    parser.usage = "%(prog)s F [options]"
    add_arguments(parser, DEFAULT_PROGRAMS)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a JSON list of the programs")
    form.add_argument("--tree", action="store_true", help="draw each program's derivation tree")


def main(arguments: Namespace) -> None:
    from g3p.grammar import parse_grammar
    from g3p.grammar_check.probes import render_trees
    from g3p.grammar_check.samples import grow_trees
    from g3p.trees.diagram import format_tree

    given = read_input(arguments)
    grammar = parse_grammar(given.text, given.path, given.inputs, cases=given.cases)
    options = _options(grammar, given.settings, arguments)
    trees = grow_trees(grammar, options, given.count, given.seed)
    programs = render_trees(grammar, trees)
    if arguments.json:
        show(json.dumps(programs))
        return
    shown = [program.removesuffix("\n") for program in programs]
    if arguments.tree:
        shown = [
            f"{p}\n\n{format_tree(grammar, tree)}" for p, tree in zip(shown, trees, strict=True)
        ]
    if len(shown) > 1 and any("\n" in program for program in shown):
        shown = [f"# Program {number}\n{program}\n" for number, program in enumerate(shown, 1)]
    show("\n".join(shown))


def _options(grammar: "Grammar", settings: Settings, arguments: Namespace) -> "TreeOptions":
    """Return the limits on trees. Raise a default depth if the grammar or a flag needs more."""
    from g3p.grammar_check.samples import with_enough_depth
    from g3p.trees import TreeOptions

    limits = {"max_init_depth": settings.max_init_depth, "max_depth": settings.max_depth}
    default, wanted = with_enough_depth(grammar, TreeOptions()), settings.min_init_depth or 0
    for name in limits:
        if getattr(arguments, name) is None:
            limits[name] = max(getattr(default, name), wanted)
        wanted = max(wanted, limits[name])
    raised = [f"{flag_of(n)} {limits[n]}" for n in limits if limits[n] != getattr(settings, n)]
    if raised:
        say(f"g3p: sampling with {' '.join(raised)}, as the default is too shallow")
    depths = limits["max_init_depth"], limits["max_depth"]
    return TreeOptions(settings.min_init_depth or 1, *depths, settings.max_size)
