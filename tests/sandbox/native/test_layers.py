"""The native engine's cimports point one way. import-linter cannot read Cython, so this does."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

NATIVE = Path(__file__).parents[3] / "g3p" / "sandbox" / "native"
IMPORT = re.compile(r"^from g3p\.sandbox\.native\.(\w+)(?:\.| cimport )?([\w, ]*)", re.MULTILINE)


def imports():
    """Map each module of the four packages to those that it imports, as (package, module)."""
    graph = defaultdict(set)
    for path in [*NATIVE.glob("*/*.pyx"), *NATIVE.glob("*/*.pxd")]:
        for package, rest in IMPORT.findall(path.read_text()):
            names = re.split(" as | c?import ", rest)[0].split(", ")
            graph[path.parent.name, path.stem] |= {(package, name) for name in names}
    return graph


def test_the_compiler_and_the_machine_share_only_the_runtime():
    edges = {(user[0], used[0]) for user, imported in imports().items() for used in imported}
    assert {(user, used) for user, used in edges if user != used} == {
        ("compiler", "frontend"),
        ("compiler", "runtime"),
        ("frontend", "runtime"),
        ("vm", "runtime"),
    }


def test_no_modules_import_each_other():
    order = list(graphlib.TopologicalSorter(imports()).static_order())  # Raises on a cycle.
    assert order.index(("runtime", "lists")) < order.index(("vm", "machine"))
