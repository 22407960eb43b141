from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g3p._core.arrays import Errors, Indices
from g3p.push.genomes import Genomes

REGISTER: int
PRINTED: int

class Tables:
    def __init__(
        self,
        genes: Sequence[object],
        blocks: Sequence[int],
        names: Mapping[tuple[int, int], str],
        inputs: Sequence[Sequence[object]],
        outputs: Sequence[Sequence[object]],
        locations: Sequence[tuple[int, int]],
        penalty: float,
    ) -> None: ...

class Machine:
    steps: int
    def __init__(self, tables: Tables, step_limit: int) -> None: ...
    def score(
        self,
        genomes: Genomes,
        individuals: Indices,
        cases: Indices,
        errors: Errors,
        until_failure: bool,
    ) -> None: ...
    def observe(
        self, genes: NDArray[np.int32], cases: list[int], errors: Errors
    ) -> list[tuple[Any, ...] | None]: ...
    def final_state(self, genes: NDArray[np.int32], case: int) -> dict[int, list[Any]]: ...
