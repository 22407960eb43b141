"""Digests of what the built-in strategies do with fixed seeds. As a script, it runs interpreted."""

import json
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from zlib import crc32

EXTRA_SELECTORS = [
    "epsilon-lexicase:mode=static",
    "epsilon-lexicase:mode=dynamic",
    "dalex:pressure=1",
]


def digests():
    from g3p.registry.decorators import BUILT_IN
    from tests.sampling.contexts import samples
    from tests.selection.exact import related_population, select

    matrices = [related_population(130, 24, levels) for levels in (2, 6)]
    matrices.append(matrices[1] ** 17 / 7)
    results = {
        spec: [select(spec, errors, 40).tolist() for errors in matrices]
        for spec in [*BUILT_IN["selector"], *EXTRA_SELECTORS]
    }
    for spec in [*BUILT_IN["sampler"], "informed:parent_rate=1", "adaptive:parent_rate=1,delta=40"]:
        results[spec] = samples(spec, matrices[0], 12)
    return {spec: crc32(json.dumps(result).encode()) for spec, result in results.items()}


def sources_only(folder):
    import g3p

    if not folder.startswith(g3p.__path__[0]):
        raise ImportError
    return FileFinder(folder, (SourceFileLoader, [".py"]))


if __name__ == "__main__":
    import g3p  # noqa: F401

    sys.path_hooks.insert(0, sources_only)
    sys.path_importer_cache.clear()
    found = digests()
    assert all(m.__file__.endswith(".py") for name, m in sys.modules.items() if name[:4] == "g3p.")
    print(json.dumps(found))
