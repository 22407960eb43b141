"""Linear fits of targets on terms. The last axis of every array runs over the cases."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

_RIDGE = 1e-7  # On terms of length 1. It keeps a fit defined when terms repeat.
_MIN_SPREAD = 1e-13  # Relative. A term that varies less is rounding noise on a constant.


class Standardized(NamedTuple):
    """Terms as `means + lengths * units`. One that is constant or fails anywhere has units of 0."""

    units: Floats
    means: Floats
    lengths: Floats


def standardized(values: Floats) -> Standardized:
    """Return each row with a mean of 0 and a length of 1."""
    with np.errstate(all="ignore"):
        largest = np.maximum(values.max(axis=1), -values.min(axis=1))
        units = values * (1 / largest)[:, None]  # So that no square overflows.
        means = units.mean(axis=1)
        units -= means[:, None]
        lengths = np.sqrt(np.einsum("ij,ij->i", units, units))
        units *= (1 / lengths)[:, None]
        is_usable = lengths > _MIN_SPREAD * values.shape[1] ** 0.5
        lengths *= largest
        is_usable &= np.isfinite(lengths)
        units[~is_usable] = 0
        return Standardized(
            units, np.where(is_usable, means * largest, 0), np.where(is_usable, lengths, 1)
        )


def left_out_residuals(units: Floats, targets: Floats) -> Floats:
    """Return each case's residual under the fit, with an offset, to all the other cases.

    That is its ordinary residual over 1 minus its leverage, so it takes one fit and not one a case.

    Args:
        units: Shape (programs, terms, cases), from `standardized`.
        targets: Shape (targets, cases).

    Returns:
        Shape (programs, targets, cases).
    """
    centered = targets - targets.mean(axis=1, keepdims=True)
    gram = units @ units.transpose(0, 2, 1) + _RIDGE * np.eye(units.shape[1])
    solved = np.linalg.inv(gram) @ units
    leverages = np.einsum("ptc,ptc->pc", solved, units) + 1 / units.shape[2]
    fitted = (solved @ centered.T).transpose(0, 2, 1) @ units
    residuals: Floats = (centered - fitted) / np.maximum(1 - leverages, _RIDGE / 2)[:, None]
    return residuals


def least_squares(values: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """Return `weights[target, term]` and `offsets[target]`."""
    units, means, lengths = standardized(values)
    middles = targets.mean(axis=1)
    weights = np.linalg.lstsq(units.T, targets.T - middles, rcond=None)[0].T / lengths
    return weights, middles - weights @ means
