"""Trying a saved program on cases."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from g3p.errors import InputError
from g3p.problems.cases import Cases
from g3p.push.genes import GenePool
from g3p.push.genomes import Genomes
from g3p.push.headers import says_it_prints
from g3p.push.interpreter import GenomeScorer
from g3p.push.notation import read_genome
from g3p.push.setups import PRINTED, setup_for


def try_program(
    text: str, path: str, problem: str | None, cases: Cases, step_limit: int
) -> Iterator[tuple[tuple[Any, ...], float]]:
    """For each case: the outputs, with None for one that is missing, and their distance."""
    setup = setup_for(problem, cases)
    if says_it_prints(text):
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
