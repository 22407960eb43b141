"""The settings of derivation trees. The defaults are the paper's."""

from dataclasses import dataclass

from g3p.errors import InputError

MAX_DEPTH = 1000
MAX_SIZE = 10_000_000
MAX_MUTATIONS = 1000


@dataclass(frozen=True)
class TreeOptions:
    min_init_depth: int | None = None  # None: the shallowest with enough distinct trees.
    max_init_depth: int = 10
    max_depth: int = 17
    max_size: int = 10_000  # Non-terminal nodes. Depth alone does not bound a wide grammar's trees.
    crossover: float = 0.95
    mutations: float = 1.0  # A child's mean number; the fraction is the chance of one more.
    mutation_depth: int | None = None  # Of a new subtree. None: all the depth that is left.
    wrapping: float = 0.0  # The share of mutations that keep the old subtree inside the new one.

    def __post_init__(self) -> None:
        for name, minimum, maximum in (
            ("min_init_depth", 1, MAX_DEPTH),
            ("max_init_depth", 1, MAX_DEPTH),
            ("max_depth", 1, MAX_DEPTH),
            ("max_size", 1, MAX_SIZE),
            ("crossover", 0, 1),
            ("mutations", 0, MAX_MUTATIONS),
            ("mutation_depth", 2, MAX_DEPTH),
            ("wrapping", 0, 1),
        ):
            value = getattr(self, name)
            if value is not None and not minimum <= value <= maximum:
                raise InputError(f"{name} must be from {minimum:,} to {maximum:,}, not {value!r}")
        for name in ("max_init_depth", "max_depth"):
            limit = getattr(self, name)
            if (self.min_init_depth or 0) > limit:
                raise InputError(
                    f"min_init_depth ({self.min_init_depth}) is above {name} ({limit})"
                )
