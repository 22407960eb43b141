import json

import pytest

import g3p
from g3p.push.interpreter import COMPILED
from g3p.push.notation import read_genome
from tests.push.reference import Reference

needs_compiled = pytest.mark.skipif(not COMPILED, reason="Push needs a C compiler")


def genes(text):
    """In the form that `execute` takes."""
    genome = read_genome(text, 9, "<test>")
    return [
        gene if isinstance(gene, str) else {"ints": list(gene.value)}
        if gene.kind == "list[int]" else {gene.kind: gene.value}
        for gene in genome
    ]  # fmt: skip


def agreed(genome, inputs=(), step_limit=2000):
    """The final state, which must be the reference's. JSON tells 1 from True."""
    state = g3p.push.execute(genome, inputs, step_limit=step_limit)
    expected = Reference(genome, inputs, step_limit).result()
    assert json.dumps(state) == json.dumps(expected), (genome, inputs, step_limit)
    return state


def left(text, inputs=(), step_limit=2000):
    """What is not empty at the end, by its first letter. Stacks are top first."""
    state = agreed(genes(text), inputs, step_limit)
    return {name[0]: value for name, value in state.items() if value and value != [None, None]}
