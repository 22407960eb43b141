"""Where Windows differs from Linux, simulated."""

import numpy as np
import pytest

import g3p
from g3p.registry.decorators import BUILT_IN

TINY = {"population": 20, "generations": 3, "seed": 1, "threads": 1, "simplify": False}
FORMULA = [{"x": x, "y": x * x / 3 + x % 3} for x in range(1, 30)]


def use_32_bit_integers(monkeypatch):
    """Make Python's integers int32 wherever no dtype is stated, as NumPy 1 does on Windows."""

    def is_wide(value):
        if isinstance(value, list | tuple):
            return any(map(is_wide, value))
        return getattr(value, "dtype", None) == np.int64

    def narrowed(function):
        def call(*arguments, **keywords):
            made, given = function(*arguments, **keywords), [*arguments, *keywords.values()]
            # An array's shape or an end of a range does not lend its type to the result.
            lenders = {"full": given[1:], "arange": [], "zeros": []}.get(function.__name__, given)
            is_stated = any(each is np.int64 for each in given) or is_wide(lenders)
            if is_stated or not isinstance(made, np.ndarray) or made.dtype != np.int64:
                return made
            return made.astype(np.int32) if np.all(abs(made) < 2**31) else made

        return call

    for name in ("arange", "array", "asarray", "full", "zeros", "where", "cumsum", "repeat"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))


@pytest.mark.parametrize(
    "settings",
    [
        *({"problem": "gcd", kind: name} for kind in BUILT_IN for name in BUILT_IN[kind]),
        {"problem": "gcd", "system": "push"},
        {"problem": "gcd", "preset": "tuned", "builtin_grammar": "generated", "immigrants": 2},
        {"train": FORMULA, "fit": "regression"},
    ],
    ids=lambda settings: str(list(settings.values())[-1]),
)
def test_a_run_is_the_same_where_numpys_integers_have_32_bits(settings, monkeypatch):
    expected = g3p.run(**settings, **TINY)
    use_32_bit_integers(monkeypatch)
    assert (np.arange(3).dtype, np.array([3]).dtype) == (np.int32, np.int32)
    assert g3p.run(**settings, **TINY) == expected
