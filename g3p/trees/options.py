"""The settings of derivation trees. The defaults are the paper's."""

from dataclasses import dataclass

from g3p.errors import InputError

# The greatest values that the options may have.
MAX_DEPTH = 1000
MAX_SIZE = 10_000_000
MAX_MUTATIONS = 1000


@dataclass(frozen=True)
class TreeOptions:
    """The limits on trees and the operators' rates. A value out of range raises InputError.

    Args:
        min_init_depth: The least target depth in the first generation. None means the least depth
            at which the grammar has enough distinct trees.
        max_init_depth: The greatest depth in the first generation.
        max_depth: The greatest depth of any tree.
        max_size: The most non-terminal nodes in any tree. Depth alone does not keep the trees of a
            wide grammar small.
        crossover: The probability that a pair of parents is crossed.
        mutations: The mean number of mutations of a child. The fraction is the chance of one more.
        mutation_depth: The greatest depth of a new subtree. None means all the depth that is left.
        wrapping: The probability that a mutation keeps the old subtree inside the new one.
    """

    min_init_depth: int | None = None
    max_init_depth: int = 10
    max_depth: int = 17
    max_size: int = 10_000
    crossover: float = 0.95
    mutations: float = 1.0
    mutation_depth: int | None = None
    wrapping: float = 0.0
    initializer: str = "pi-grow"  # Or "grow".
    mutation_size: int | None = None  # The most productions that are drawn for a new subtree.
    borrowing: float = 0.0  # The share of mutations that may take subtrees from the mate.
    distinct: bool = False  # Whether a mutation that changes nothing is drawn again.
    shapes: bool = False  # Whether an attempt keeps to one alternative of the start rule.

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
            ("mutation_size", 1, MAX_SIZE),
            ("borrowing", 0, 1),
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
