import pytest

from g3p import make_sampler
from tests.sampling.contexts import blank, samples
from tests.sampling.paper import GENERATION_LIMITS


@pytest.mark.parametrize(
    ("spec", "generations"),
    [*GENERATION_LIMITS, ("informed", 5888)],
)
def test_generation_limits_are_the_papers(spec, generations):
    assert 60_000_000 // make_sampler(spec).cost(200, 1000) == generations


@pytest.mark.parametrize("name", ["random", "informed", "rolling", "disjoint"])
@pytest.mark.parametrize(
    ("options", "cases", "size"),
    [
        (":rate=0.29", 100, 29),
        (":rate=0.035", 300, 10),  # Exactly 10.5, which rounds to even; in floats it is above.
        (":rate=0.05", 20, 1),
        (":rate=1e-9", 20, 1),
        (":rate=1", 7, 7),
        ("", 1000, 50),
        ("", 200, 10),
        ("", 20, 10),
        ("", 4, 4),
    ],
)
def test_a_sample_has_the_size_that_its_rate_gives(name, options, cases, size):
    assert {len(set(sample)) for sample in samples(name + options, blank(cases), 5)} == {size}
