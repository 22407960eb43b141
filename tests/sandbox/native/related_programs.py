"""Populations of related programs, which the native engine must not confuse with each other."""

import itertools
import random

import numpy as np

from g3p._core.program_texts import ProgramTexts
from g3p.problems.cases import Cases
from g3p.problems.measures import Measure
from g3p.sandbox import Sandbox
from g3p.sandbox.scorer import SandboxScorer
from tests.sandbox.native.random_programs import RandomPrograms

OUTPUTS = "res0 = i % 997 + len(xs) + len(s)\nres1 = j % 997 + sum(ys[:3]) % 997 + len(t)"
MARKER_JUNK = ["{:", ":}", "{::}", "\n", " ", "{", "}", ":", "|", "'", "#", "(", ")", "forCounter%"]


def errors(engine, texts, rows, **limits):
    """Return the distances from zero, which show nearly any change in an output."""
    cases = Cases(tuple(map(tuple, rows)), ((0, 0),) * len(rows), ("",) * 3, ("int",) * 2)
    sandbox = Sandbox(engine, constants={"table": [5, 6, 7]}, **limits)
    scorer = SandboxScorer(sandbox, cases, Measure("distance"))
    return scorer.errors(texts, np.arange(len(texts)), np.arange(len(rows)))


def check(texts, rows, **limits):
    """Assert that the engines give the same errors, and return the number of executions."""
    native, python = (errors(engine, texts, rows, **limits) for engine in ("auto", "python"))
    for number in range(len(texts)):
        assert native[number].tolist() == python[number].tolist(), f"{rows}:\n{texts[number]}"
    return native.size


def check_family(seed, size, cases):
    """Check programs that have the same few costly statements, in different orders."""
    maker, rng = RandomPrograms(seed), random.Random(seed)
    rows = [maker.inputs() for _ in range(cases)]
    changes = [maker.expand("A", 2) for _ in range(6)]
    readings = [f"{name} += {maker.expand('I', 4)}" for name in "ijijij"]

    def program():
        first, *looped = (rng.choice(rng.choice([changes, readings])) for _ in range(3))
        loop = f"for k in xs[:4]:{{:{'{::}'.join(looped)}:}}"
        return f"{maker.PRELUDE}{first}\n{loop}{OUTPUTS}"

    texts = ProgramTexts.of([program() for _ in range(size)], marked=True)
    return check(texts, rows, max_loops=rng.choice([12, 1000]))


def check_markers(seed, size):
    """Check programs with block markers, some of them in the wrong places."""
    maker, rng = RandomPrograms(seed), random.Random(seed)

    def program():
        lines = maker.block(0, False).splitlines()
        depths = [(len(line) - len(line.lstrip())) // 4 for line in lines]
        parts = []
        for line, (depth, following) in zip(lines, itertools.pairwise([*depths, 0]), strict=True):
            parts += [line.lstrip(), "{:" * (following - depth) + ":}" * (depth - following)]
            parts[-1] = parts[-1] or rng.choice(["{::}", "\n"])
        text = "".join(parts)
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(MARKER_JUNK) + text[at:]
        return f"{maker.PRELUDE}{text}\n{OUTPUTS}"

    return check(ProgramTexts.of([program() for _ in range(size)], marked=True), [maker.inputs()])
