"""Samplers, which choose each generation's training cases. Each built-in one has its own module.

`informed` is the paper's method, and `farthest_first` is its Algorithm 1. `sizes` and
`solve_vectors` hold the base classes that samplers share.
"""

from g3p.protocols import Sampler, SamplingContext

__all__ = ["Sampler", "SamplingContext"]
