"""The native engine's errors equal those that `Measure` defines."""

import pytest

from tests.engines import needs_native
from tests.sandbox.native.random_outputs import ALPHABETS, check_errors

pytestmark = needs_native


@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_edit_distances_agree(alphabet):
    errors = check_errors(alphabet, seed=0, count=60)
    assert len(set(errors)) > 10
