"""Running programs within limits, on the Python engine or the native one."""

from g3p.sandbox.native import COMPILED
from g3p.sandbox.sandbox import Sandbox

__all__ = ["COMPILED", "Sandbox"]
