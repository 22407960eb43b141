"""Print g3p's speed and memory as ratios, each measured side by side. Use a quiet machine."""

import argparse
import platform
from pathlib import Path

from benchmarks import (
    constructs,
    extensions,
    generations,
    memory,
    other_packages,
    push,
    scaling,
    startup,
    threads,
    versions,
    yardstick,
)
from benchmarks.support import Bench
from g3p.problems import BUILTIN_PROBLEMS
from g3p.problems.names import expand_suite

BENCHMARKS = {
    "generations": generations.main,
    "suites": generations.suites,
    "regression": generations.regression,
    "constructs": constructs.main,
    "yardstick": yardstick.main,
    "versions": versions.main,
    "alogos": other_packages.alogos,
    "lexicase": other_packages.lexicase,
    "pyshgp": push.main,
    "extensions": extensions.main,
    "threads": threads.main,
    "scaling": scaling.main,
    "table": scaling.table,
    "startup": startup.main,
    "memory": memory.main,
    "push-memory": memory.push,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--problem", action="append", help="a problem or a suite (default: all)")
    parser.add_argument("--paper", type=Path, help="the authors' grammars/ and data/, for ours")
    parser.add_argument("--rivals", help="a Python that has benchmarks/rivals/requirements.txt")
    parser.add_argument("--against", help="a Python that has another version of g3p")
    parser.add_argument("--chart", type=Path, help="draw the generations' figures in this file")
    parser.add_argument("--quick", action="store_true", help="fewer generations, or fewer cases")
    options = parser.parse_args()
    if unknown := set(options.names) - BENCHMARKS.keys():
        parser.error(f"there is no benchmark {min(unknown)!r}")
    names = options.problem or [*BUILTIN_PROBLEMS, "psb1", "psb2"]
    problems = [problem for name in names for problem in expand_suite(name)]
    bench = Bench(
        [problem for problem in problems if problem in BUILTIN_PROBLEMS],
        [problem for problem in problems if problem not in BUILTIN_PROBLEMS],
        options.paper,
        options.rivals,
        options.against,
        options.chart,
        options.quick,
    )
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    for name in options.names or BENCHMARKS:
        BENCHMARKS[name](bench)


if __name__ == "__main__":
    main()
