"""A saved `.push` file: the comments at its top, and running it on cases."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import starmap, zip_longest
from typing import Any

import numpy as np

from g3p.errors import InputError, ProgramError
from g3p.problems.cases import Cases
from g3p.problems.outputs import Answer
from g3p.push.genes import GenePool, literal
from g3p.push.genomes import Genomes
from g3p.push.instructions import STACKS
from g3p.push.interpreter import DEFAULT_STEP_LIMIT, NO_OUTPUT, GenomeScorer, final_state
from g3p.push.notation import read_genome
from g3p.push.setups import PRINTED, REGISTERS, OutputLocation, setup_for

TITLE = "# A Push program."
_PRINTED_OUTPUT = "# Output: the printed text"
_STEP_LIMIT = "# Run it with --step-limit"


def header(cases: Cases, locations: tuple[OutputLocation, ...], step_limit: int) -> str:
    """Return the comment lines that name a program's inputs, outputs and step limit."""
    names = [f" ({n if n.isprintable() else ascii(n)})" for n in cases.input_names]
    columns = zip_longest(names, cases.input_types, fillvalue="")
    inputs = ", ".join(f"in{n}{name}: {kind}" for n, (name, kind) in enumerate(columns, 1))
    lines = [f"{TITLE} Inputs: {inputs}"]
    lines += [f"# Output: {_describe(location)}" for location in locations]
    if step_limit != DEFAULT_STEP_LIMIT:
        lines.append(f"{_STEP_LIMIT} {step_limit}")
    return "".join(f"{line}\n" for line in lines)


def _describe(location: OutputLocation) -> str:
    if location.source == "print":
        return "the printed text"
    if location.source == "output":
        return f"the register of output-{('one', 'two')[location.position]}"
    which = f"item {location.position + 1} from the top" if location.position else "the top"
    return f"{which} of the {location.source} stack"


def run_saved_program(
    text: str, path: str, problem: str | None, cases: Cases, step_limit: int
) -> Iterator[tuple[Answer, float]]:
    """Return each case's outputs, or None if one is missing, and their error."""
    setup = setup_for(problem, cases)
    if _PRINTED_OUTPUT in text.splitlines():
        if cases.output_types != ("str",):
            raise InputError("its output is the text it prints, but the cases' is no string", path)
        setup = replace(setup, locations=PRINTED)
    genes = read_genome(text, len(cases.input_types), path)
    pool = GenePool((), False, genes)
    genome = pool.numbers(genes)
    scorer = GenomeScorer(pool.genes, cases, setup.locations, setup.penalty, step_limit)
    only, every_case = np.zeros(1, np.int64), np.arange(len(cases))
    errors, outputs = scorer.observe(Genomes.of([genome]), only, every_case)
    return zip(outputs[0], errors[0].tolist(), strict=True)


def function_of(text: str) -> Callable[..., Any]:
    """Return a function that runs a saved program, going by the comments at its top."""
    comments = [line for line in text.split("\n") if line.startswith("#")]
    count = len(re.findall(r": (?:int|bool|str|list\[int\])(?=, in\d|$)", comments[0]))
    stacks = [(stack, at) for stack in STACKS for at in range(len(comments))]
    known = [*PRINTED, *REGISTERS, *starmap(OutputLocation, stacks)]
    described = {f"# Output: {_describe(place)}": place for place in known}
    places = [described[line] for line in comments if line in described]
    limits = [int(line.split()[-1]) for line in comments if line.startswith(_STEP_LIMIT)]
    genes = read_genome(text, count, "<program>")
    step_limit = limits[0] if limits else DEFAULT_STEP_LIMIT

    def solve(*inputs: Any) -> Any:
        if len(inputs) != count:
            raise TypeError(f"the program takes {count} inputs, not {len(inputs)}")
        state = final_state(genes, [literal(value).value for value in inputs], step_limit)
        outputs = tuple(next(iter(state[source][at:]), None) for source, at in places)
        if None in outputs:
            raise ProgramError(NO_OUTPUT)
        return outputs[0] if len(outputs) == 1 else outputs

    return solve
