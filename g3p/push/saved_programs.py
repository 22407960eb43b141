"""A saved `.push` file: the comments at its top, and running it on cases."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.push.genes import GenePool
from g3p.push.genomes import Genomes
from g3p.push.interpreter import DEFAULT_STEP_LIMIT, GenomeScorer
from g3p.push.notation import read_genome
from g3p.push.setups import PRINTED, OutputLocation, setup_for

TITLE = "# A Push program."
_PRINTED_OUTPUT = "# Output: the printed text"


def header(cases: Cases, locations: tuple[OutputLocation, ...], step_limit: int) -> str:
    """Return the comment lines that name a program's inputs, outputs and step limit."""
    names = [f" ({n if n.isprintable() else ascii(n)})" for n in cases.input_names]
    columns = zip_longest(names, cases.input_types, fillvalue="")
    inputs = ", ".join(f"in{n}{name}: {kind}" for n, (name, kind) in enumerate(columns, 1))
    lines = [f"{TITLE} Inputs: {inputs}"]
    lines += (
        [_PRINTED_OUTPUT]
        if locations == PRINTED
        else [f"# Output: {_describe(p)}" for p in locations]
    )
    if step_limit != DEFAULT_STEP_LIMIT:
        lines.append(f"# Run it with --step-limit {step_limit}")
    return "".join(f"{line}\n" for line in lines)


def _describe(location: OutputLocation) -> str:
    if location.source == "output":
        return f"the register of output-{('one', 'two')[location.position]}"
    which = f"item {location.position + 1} from the top" if location.position else "the top"
    return f"{which} of the {location.source} stack"


def run_saved_program(
    text: str, path: str, problem: str | None, cases: Cases, step_limit: int
) -> Iterator[tuple[tuple[Any, ...], float]]:
    """Yield each case's outputs, with None for one that is missing, and their error."""
    setup = setup_for(problem, cases)
    if _PRINTED_OUTPUT in text.splitlines():
        if cases.output_types != ("str",):
            raise InputError("its output is the text it prints, but the cases' is no string", path)
        setup = replace(setup, locations=PRINTED)
    genes = read_genome(text, len(cases.input_types), path)
    pool = GenePool((), False, genes)
    genome = pool.numbers(genes)
    scorer = GenomeScorer(pool.genes, cases, setup.locations, setup.penalty, step_limit)
    errors = scorer.errors(Genomes.of([genome]), np.zeros(1, np.int64), np.arange(len(cases)))
    for case, error in enumerate(errors[0].tolist()):
        yield scorer.outputs(genome, case), error
