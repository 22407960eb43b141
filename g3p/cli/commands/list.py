"""Show the built-in problems, the systems, and the samplers and selectors with their options."""

import textwrap
from argparse import Namespace

from g3p.cli.arguments import Parser
from g3p.cli.console import show

_WIDTH = 96
_SYSTEMS = {
    "grammar": "Derivation trees of a grammar, which give Python programs",
    "push": "PushGP: linear genomes, which give programs for a stack machine",
}


def configure(parser: Parser) -> None:
    parser.add_settings(["plugins"])


def main(arguments: Namespace) -> None:
    from g3p.problems import BUILTIN_PROBLEMS
    from g3p.problems.suites import SUITES
    from g3p.registry import Catalog

    entries = Catalog(arguments.plugins or ()).entries()
    width = max(map(len, [*BUILTIN_PROBLEMS, *(entry.name for entry in entries)]))
    lines = ["Problems"]
    lines += [f"  {name:{width}}  {known.summary}" for name, known in BUILTIN_PROBLEMS.items()]
    for suite, problems in SUITES.items():
        names = ", ".join(problem.name for problem in problems.values())
        lines += ["", f"The {len(problems)} problems of {suite}, as {suite}/NAME"]
        lines += [f"  {line}" for line in textwrap.wrap(names, _WIDTH, break_on_hyphens=False)]
    lines += ["", "Systems, for --system NAME"]
    lines += [f"  {name:{width}}  {summary}" for name, summary in _SYSTEMS.items()]
    for kind in dict.fromkeys(entry.kind for entry in entries):
        lines += ["", f"{kind.capitalize()}s, for --{kind} NAME or NAME:option=value,..."]
        for entry in (entry for entry in entries if entry.kind == kind):
            lines.append(f"  {entry.name:{width}}  {entry.summary}".rstrip())
            if entry.options:
                options = (
                    f"{key}={default or '(required)'}" for key, default in entry.options.items()
                )
                lines.append(f"  {'':{width}}  Options: {', '.join(options)}")
    show("\n".join(lines))
