"""Boolean matrices, packed 64 columns to a word."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

# [row, word]. Column c is bit c % 64 of word c // 64, and the bits beyond the last column are 0.
BitSets: TypeAlias = NDArray[np.uint64]
WORD_BITS = 64


def pack_rows(truths: NDArray[np.bool_]) -> BitSets:
    """Pack each row of a boolean matrix into a bit set."""
    rows, columns = truths.shape
    padded = np.zeros((rows, columns + -columns % WORD_BITS), np.bool_)
    padded[:, :columns] = truths
    words = np.packbits(padded, axis=1, bitorder="little").view("<u8")
    return words.astype(np.uint64, copy=False)
