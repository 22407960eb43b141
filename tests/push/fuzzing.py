"""Seeded random genomes. `make fuzz` runs them under the sanitizers."""

import random

import numpy as np

import g3p
from g3p.problems import load_problem
from g3p.push.instructions import INSTRUCTIONS
from g3p.push.representation import PushOptions, PushRepresentation
from g3p.push.setups import PAPER_SETUPS
from tests.push.support import agreed

INTEGERS = [0, 1, 2, 3, -1, 7, 97, 98, 99, 100, 101, 999, 10**6, -(10**6), 2**31 - 1, 1 - 2**31]
STRINGS = ["", "a", "ab", "aab a", " \x1c a\x1d\t\nb \x1f", "-12", "+", "2147483648", "a b" * 400]
VECTORS = [[], [0], [1, 2], [2, 1, 2, 97], [3 * 10**6, -5], list(range(1100))]
LITERALS = [
    *({"int": n} for n in INTEGERS * 2),
    *({"str": s} for s in STRINGS),
    *({"ints": v} for v in VECTORS),
    *({"bool": b} for b in (True, False) * 2),
]
NAMES = sorted(INSTRUCTIONS)
# The worst cases for each kind of memory: nesting, cells, elements, exec and the vector stack.
HOSTILE = [
    ["exec_rot"] * 30_000,
    ["exec_eq", *["exec_dup"] * 30_000],
    ["exec_print", *["exec_s"] * 30_000],
    ["exec_yank", "exec_eq", *["exec_k", *["exec_pop"] * 9999, *["close"] * 10_000] * 2],
    ["exec_y", {"int": 1}, "exec_do_times", *["integer_inc"] * 90],
    [{"int": 1000}, "exec_dup_times", {"int": 1}, "exec_do_times", *["exec_dup_items"] * 96],
    [{"ints": [2 * 10**6] * 1001}] * 3000,
    [{"str": "a" * 1000}, *["string_reverse"] * 3000],
    [{"ints": []}] * 3000,
]


def random_genome(rng):
    """Of a few instructions, so that they meet each other, and the limits."""
    names = [*rng.sample(NAMES, rng.choice([4, 12, 40])), "close", "in1", "in2"]
    share = rng.choice([0.2, 0.5])
    length = rng.choice([8, 30, 30, 160])
    return [rng.choice(LITERALS if rng.random() < share else names) for _ in range(length)]


def check_against_reference(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        inputs = [rng.choice(rng.choice([INTEGERS, STRINGS, VECTORS])) for _ in range(2)]
        agreed(random_genome(rng), inputs, rng.choice([7, 60, 400, 400, 2000]))


def check_random_genomes(seed, count):
    """Returns how many executions there were besides those checked against the reference."""
    check_against_reference(seed, count)
    for genome in HOSTILE:
        g3p.push.execute(genome)
    rng, size, executions = np.random.default_rng(seed), 100 * count // len(PAPER_SETUPS) // 2, 0
    for name, setup in PAPER_SETUPS.items():
        push = PushRepresentation(setup, load_problem(name).train, None, PushOptions(), threads=2)
        everyone = np.arange(size)
        parents = push.create(size, rng)
        for population in (parents, push.vary(parents, everyone, everyone[:0], rng)):
            executions += push.evaluate(population, everyone, rng.choice(200, 3)).size
    return executions
