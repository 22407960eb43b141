"""PushGP, as the paper ran it: Plushy genomes, UMAD and a compiled interpreter."""

from g3p.push.interpreter import execute

__all__ = ["execute"]
