import pytest

import g3p
from g3p.registry.decorators import BUILT_IN
from tests.toy_problems import impossible


@pytest.mark.parametrize("sampler", BUILT_IN["sampler"])
@pytest.mark.parametrize("selector", BUILT_IN["selector"])
def test_every_sampler_runs_with_every_selector(tmp_path, sampler, selector):
    settings = impossible(tmp_path, generations=4, errors="distance")
    assert g3p.run(sampler=sampler, selector=selector, **settings).generations == 4
