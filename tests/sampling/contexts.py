"""A stand-in for the generation loop."""

import numpy as np

from g3p import make_sampler

# solves[case, individual] in the paper's worked example.
PAPER_SOLVES = np.array(
    [
        [0, 1, 0, 1, 1, 0],
        [1, 1, 0, 0, 1, 1],
        [1, 0, 1, 1, 0, 1],
        [0, 1, 0, 0, 1, 1],
        [0, 1, 0, 1, 1, 0],
    ],
    bool,
)


class Context:
    def __init__(self, errors, generation, calls):
        self.errors, self.generation, self.calls = np.asarray(errors, float), generation, calls
        self.population_size, self.case_count = self.errors.shape
        self.rng = np.random.default_rng(generation)

    def evaluate(self, individuals, cases):
        self.calls.append((self.generation, list(individuals), list(cases)))
        return self.errors[np.ix_(individuals, cases)]


def samples(spec, errors, generations, calls=None):
    """Each generation's cases. `errors` is a matrix, or a function from generation to matrix."""
    sampler, calls = make_sampler(spec), [] if calls is None else calls
    errors_at = errors if callable(errors) else lambda generation: errors
    return [sampler.sample(Context(errors_at(g), g, calls)).tolist() for g in range(generations)]


def blank(cases):
    return np.zeros((4, cases))
