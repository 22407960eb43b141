"""The Cython build: every .pyx file, and every .py file with a .pxd beside it."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

DATA_PACKAGES = {"g3p._grammars": "grammars", "g3p._datasets": "datasets"}
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # Annotations are for mypy; C types come from the .pxd files.
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}
GCC_FLAGS = [
    "-O3",
    "-g0",
    "-Wno-unused-function",  # Cython writes a converter for each enumeration that Python may see.
    "-ffp-contract=off",  # A fused multiply-add would round differently from CPython.
    "-fno-tree-slp-vectorize",  # Copying a value in one piece stalls on the two stores before it.
]
# These spend their time in CPython, and compile three times as fast with little optimization.
GLUE = {"block_markers", "bridge", "grow", "numpy_dialect", "opcodes", "symbol_table"}
FLAGS = [] if sys.platform == "win32" else [*GCC_FLAGS]
if os.environ.get("G3P_SANITIZE"):  # See `make fuzz`.
    FLAGS += ["-O1", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    FLAGS += ["-fno-wrapv", "-DG3P_SANITIZE"]
if os.environ.get("G3P_UNOPTIMIZED"):  # Compiles several times faster, for `make oldest`.
    FLAGS += ["-O0"]

typed_python = [path.with_suffix(".py") for path in Path("g3p").rglob("*.pxd")]
typed_python.remove(Path("g3p/_core/intrinsics.py"))  # Its .pxd replaces it, inline.
sources = sorted([*Path("g3p").rglob("*.pyx"), *filter(Path.exists, typed_python)])
# Cython does not see that `from g3p._core cimport intrinsics` makes a module depend on that file.
generated = [path.stat().st_mtime for path in Path("build/cython").rglob("*.c")]
extensions = cythonize(
    [
        Extension(
            ".".join(path.with_suffix("").parts),
            [str(path)],
            extra_compile_args=[*FLAGS, "-O1"]
            if path.stem in GLUE and FLAGS == GCC_FLAGS
            else FLAGS,
        )
        for path in sources
    ],
    # A process that starts in any other way would run this file again.
    nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
    build_dir="build/cython",
    compiler_directives=DIRECTIVES,
    force=max(generated, default=0) < Path("g3p/_core/intrinsics.pxd").stat().st_mtime,
)
for extension in extensions:
    # Without a C compiler g3p still installs, and runs interpreted.
    extension.optional = not os.environ.get("G3P_REQUIRE_COMPILED")

setup(
    packages=[*find_packages(include=["g3p", "g3p.*"]), *DATA_PACKAGES],
    package_dir={"g3p": "g3p", **DATA_PACKAGES},
    ext_modules=extensions,
    options={"build_ext": {"parallel": os.cpu_count()}},
)
