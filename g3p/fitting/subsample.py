"""A fixed part of the cases that stands for them all."""

import math
from collections import Counter

import numpy as np

from g3p._core.arrays import Indices
from g3p.problems.cases import Cases

_DEVIATIONS = 6  # Chance alone does not put a value's count this far from its share.
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def spaced_rows(cases: Cases, limit: int) -> Indices:
    """Return at most `limit` rows, from end to end.

    They are evenly spaced, unless a column repeats in step with them, as when two labels take turns
    or the inputs run through a grid. Then each is shifted, by amounts that have no period.
    """
    step = math.ceil(len(cases) / limit)
    rows = np.arange(0, len(cases), step, dtype=np.int64)
    if step > 1 and _is_skewed(cases, rows.tolist()):
        shifts = np.arange(len(rows)) * _GOLDEN_RATIO % 1 * step
        rows = np.minimum(rows + shifts.astype(np.int64), len(cases) - 1)
    return rows


def _is_skewed(cases: Cases, rows: list[int]) -> bool:
    for table, kinds in ((cases.outputs, cases.output_types), (cases.inputs, cases.input_types)):
        for column in (at for at, kind in enumerate(kinds) if "list" not in kind):
            seen = Counter(table[row][column] for row in rows)
            if len(seen) > len(rows) / 2:
                continue
            for value, count in Counter(row[column] for row in table).items():
                expected = count * len(rows) / len(cases)
                if abs(seen[value] - expected) > _DEVIATIONS * (math.sqrt(expected) + 1):
                    return True
    return False
