"""Fuzz the native engine against the Python engine, and that against plain CPython; and the Push
interpreter against a plain one.

`python -m tests.fuzz` uses the ordinary build; `make fuzz` builds with the sanitizers first. With
`--pairs`, it only compares programs evolved from the suites' and the constructs' grammars.
"""

import argparse
import random
import sys
from collections import Counter
from pathlib import Path

from g3p.push.native import machine
from g3p.sandbox import Sandbox
from g3p.sandbox.native import engine
from g3p.sandbox.sandbox import with_dialect
from tests.push.fuzzing import check_random_genomes
from tests.sandbox.native.campaign import check_pairs
from tests.sandbox.native.construct_programs import (
    CONSTANTS,
    ConstructPrograms,
    FunctionPrograms,
)
from tests.sandbox.native.differential import DifferentialTester
from tests.sandbox.native.evolved_programs import SOURCES, check_evolved
from tests.sandbox.native.random_outputs import ALPHABETS, check_errors
from tests.sandbox.native.random_programs import (
    NestedPrograms,
    NumpyPrograms,
    RandomPrograms,
    operand_rows,
    single_operations,
)
from tests.sandbox.native.related_programs import check_family, check_markers

FAMILY_SIZE = 30


def checks(options):
    return {"cpython": options.cpython, "groupings": options.groupings}


def operations(options):
    tester, rng = DifferentialTester(3, 2, **checks(options)), random.Random(options.seed)
    for program, arity in single_operations():
        tester.check(program, operand_rows(arity, rng, options.operands))
    return tester.counts


def generated(options, make):
    programs, counts = RandomPrograms(options.seed), Counter()
    for max_loops in (1000, 20):
        sandbox = Sandbox(constants={"table": [5, 6, 7]}, max_loops=max_loops)
        tester = DifferentialTester(3, 2, sandbox, **checks(options))
        for _ in range(options.generated // 2):
            tester.check(make(programs), [programs.inputs() for _ in range(options.cases)])
        counts += tester.counts
    return counts


def near_limits(options, kind, tight_length):
    programs, counts = kind(options.seed), Counter()
    for max_loops, max_length in ((1000, 1000), (60, tight_length)):
        sandbox = Sandbox(constants=CONSTANTS, max_loops=max_loops, max_length=max_length)
        tester = DifferentialTester(3, 2, sandbox, **checks(options))
        for make in [programs.program] * 3 + [programs.mangled]:
            for _ in range(options.generated // 8):
                tester.check(make(), [programs.inputs() for _ in range(options.cases)])
        counts += tester.counts
    return counts


def over_columns(options):
    programs = NumpyPrograms(options.seed)
    sandbox = with_dialect(Sandbox(), ["x", "np"], programs.CASES)
    tester = DifferentialTester(4, 2, sandbox, cpython=False, groupings=options.groupings)
    for make in [programs.program, programs.mangled] * options.generated:
        tester.check(make(), [programs.inputs() for _ in range(options.cases)])
    return tester.counts


def distances(options):
    errors = [check_errors(alphabet, options.seed, options.distances) for alphabet in ALPHABETS]
    return Counter({"in lockstep": sum(map(len, errors))})


def evolved(options):
    share, counts = -(-options.evolved // len(SOURCES)), Counter()
    for name, files in SOURCES if share else ():
        counts += check_evolved(
            name, files, options.seed, share, options.cases, options.generations, **checks(options)
        )
    assert not counts["uncovered"], "the native engine left an evolved program to the other"
    return counts


def related(options):
    counts = Counter()
    for family in range(options.families):
        seed = options.seed * options.families + family
        counts["in lockstep"] += check_family(seed, FAMILY_SIZE, options.cases)
        counts["in lockstep"] += check_markers(seed, FAMILY_SIZE)
    return counts


def described(counts):
    return ", ".join(f"{number:,} {what}" for what, number in counts.items())


def campaign(options):
    total = Counter()
    for name, counts in check_pairs(options.pairs, options.seed, options.generations).items():
        print(f"{name}: {described(counts)}", flush=True)
        total += counts
    print(f"In all: {described(total)}")
    print(f"The engines agreed on {total['pairs']:,} distinct pairs of a program and a case")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--operands", type=int, default=24, help="rows for each single operation")
    parser.add_argument("--generated", type=int, default=152, help="valid programs, and mangled")
    parser.add_argument("--evolved", type=int, default=320, help="programs, over all the grammars")
    parser.add_argument("--generations", type=int, default=10, help="to take those from")
    parser.add_argument("--families", type=int, default=5, help="of related programs")
    parser.add_argument("--distances", type=int, default=20, help="for each type of output")
    parser.add_argument("--cases", type=int, default=10, help="for each program")
    parser.add_argument("--groupings", type=int, default=1, help="of those cases into batches")
    parser.add_argument("--genomes", type=int, default=300, help="for Push; 100 times as many run")
    parser.add_argument("--pairs", type=int, help="distinct ones of a program and a case")
    parser.add_argument("--no-cpython", dest="cpython", action="store_false")
    parser.add_argument("--sanitized", action="store_true", help="fail unless the build is")
    options = parser.parse_args()
    for module in (engine, machine) if options.sanitized else ():
        if b"__asan_report" not in Path(module.__file__).read_bytes():
            sys.exit(f"{module.__file__} was built without the sanitizers")
    if options.pairs:
        campaign(options)
        return
    executions = check_random_genomes(options.seed, options.genomes)
    print(f"Push: {options.genomes:,} genomes agreed, and {executions:,} more executions ran")
    total = 0
    for title, check in {
        "single operations": operations,
        "generated programs": lambda options: generated(options, RandomPrograms.program),
        "mangled programs": lambda options: generated(options, RandomPrograms.mangled),
        "programs of nested lists": lambda options: near_limits(options, NestedPrograms, 14),
        "programs of tuples and dicts": lambda options: near_limits(options, ConstructPrograms, 30),
        "programs with functions": lambda options: near_limits(options, FunctionPrograms, 30),
        "programs over NumPy columns": over_columns,
        "edit distances": distances,
        "evolved programs": evolved,
        "related programs": related,
    }.items():
        counts = check(options)
        total += counts["passed"] + counts["failed"] + counts["in lockstep"]
        print(f"{title}: {described(counts)}", flush=True)
    print(f"{total:,} native executions, alone or in lockstep, agreed with the Python engine")


if __name__ == "__main__":
    main()
