"""The Push interpreter against pyshgp's, on the same genomes and inputs."""

import time
from statistics import geometric_mean, median
from typing import Any

import numpy as np

from benchmarks.other_packages import run_rival
from benchmarks.support import Bench, print_heading, print_row
from g3p.push.genes import Gene
from g3p.push.genomes import Genomes
from g3p.push.interpreter import GenomeScorer
from g3p.push.representation import PushRepresentation

PROBLEMS = {"count-odds": "int", "fizz-buzz": "str", "gcd": "int"}  # With pyshgp's output stack.
GENERATIONS = (0, 30)
GENOMES = 50
CASES = np.arange(0, 200, 20)
REPEATS = 9

_PREFIXES = {"vector_integer": "vector_int", "integer": "int", "boolean": "bool", "string": "str"}
_SUFFIXES = {
    "subtract": "sub", "quot": "div", "empty": "is_empty", "butlast": "but_last",
    "from_boolean": "from_bool", "from_integer": "from_int", "pushall": "push_all",
    "emptyvector": "empty_vector", "indexof": "index_of", "occurrencesof": "occurrences_of",
    "set": "set_nth", "replacefirst": "replace_first", "empty_string": "is_empty_string",
    "invert_second_then_and": "second_first_then_and",
}  # fmt: skip
_NAMES = {
    "string_take": "str_head",
    "string_contains": "str_contains_str",
    "string_replace": "str_replace_all_str",
    "string_replace_first": "str_replace_first_str",
}
_NOT_IN_PYSHGP = (
    "deep_dup", "dup_items", "exec_k", "exec_s", "exec_y", "exec_print", "print_newline",
    "integer_from_string", "string_substr", "string_split", "string_parse_to_chars",
)  # fmt: skip


def main(bench: Bench) -> None:
    if bench.rivals is None:
        print("\npyshgp is skipped: it needs --rivals, which `make benchmark` gives.")
        return
    columns = ["Generation", "Genomes", "Steps", "Its steps", "g3p", "pyshgp", "Ratio", "By step"]
    print_heading("Against pyshgp, in µs an execution:", "Problem", *columns)
    ratios = []
    for name, output in PROBLEMS.items():
        evolution: Any = bench.run(name, system="push", grammar=None).evolution
        for generation in GENERATIONS:
            while evolution.state.tally.generations <= generation:
                evolution.step()
            cells = _compare(
                bench.rivals, evolution.representation, evolution.state.population, output
            )
            ratios.append(cells[-2:])
            print_row([name, generation, *cells])
    print_row(["Geometric mean", *[""] * 6, *map(geometric_mean, zip(*ratios, strict=True))])


def _compare(
    python: str, push: PushRepresentation, population: Genomes, output: str
) -> list[float]:
    names = [_in_pyshgp(gene) for gene in push.pool.genes]
    shared = np.array([name is not None for name in names])
    genomes = [genome[shared[genome]] for genome in map(population.__getitem__, range(GENOMES))]
    request = {
        "genomes": [[names[gene] for gene in genome] for genome in genomes],
        "inputs": [push.train.inputs[case] for case in CASES],
        "step_limit": push.options.step_limit,
        "output": output,
    }
    responses = run_rival(python, "time_pyshgp.py", request)
    ran = np.flatnonzero([response is not None for response in responses])
    executions = len(ran) * len(CASES)
    its_steps, theirs = (np.sum([responses[at] for at in ran], axis=0) / executions).tolist()
    steps, ours = (
        total / executions for total in _time_g3p(push, Genomes.of(genomes), ran, population)
    )
    ratio = theirs / ours
    return [len(ran), steps, its_steps, 1e6 * ours, 1e6 * theirs, ratio, ratio * steps / its_steps]


def _time_g3p(
    push: PushRepresentation, genomes: Genomes, chosen: np.ndarray, others: Genomes
) -> tuple[int, float]:
    """Return g3p's steps and processor seconds, including translation and scoring."""
    times = []
    assert isinstance(push.scorer, GenomeScorer)
    for _ in range(REPEATS):
        # So that the processor does not learn the timed programs' branches by heart.
        push.evaluate(others, np.arange(len(others)), CASES)
        steps, start = push.scorer.steps, time.process_time()
        push.evaluate(genomes, chosen, CASES)
        times.append(time.process_time() - start)
    return push.scorer.steps - steps, median(times)


def _in_pyshgp(gene: Gene) -> object:
    """Return the gene's name in pyshgp, a literal in a list, or None if pyshgp lacks it."""
    if not isinstance(gene, str):
        return [gene.value]
    if gene.endswith(_NOT_IN_PYSHGP):
        return None
    for ours, theirs in {**_PREFIXES, "exec": "exec"}.items():
        if gene.startswith(f"{ours}_") and gene not in _NAMES:
            rest = gene.removeprefix(f"{ours}_")
            return f"print_{theirs}" if rest == "print" else f"{theirs}_{_SUFFIXES.get(rest, rest)}"
    return _NAMES.get(gene, gene)
