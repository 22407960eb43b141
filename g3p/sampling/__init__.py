"""Samplers pick each generation's cases. Each built-in one has the module of its name.

`informed` is the paper's method, and `farthest_first` is its Algorithm 1.
"""

from g3p.protocols import Sampler, SamplingContext

__all__ = ["Sampler", "SamplingContext"]
