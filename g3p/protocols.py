"""What the generation loop needs from a kind of program."""

from typing import Protocol, TypeVar

import numpy as np

from g3p._core.arrays import Errors, Indices, NamedArrays

Population = TypeVar("Population")


class Representation(Protocol[Population]):
    """Creates, evaluates, varies and prints programs, a whole population per call.

    A representation is bound to one problem, and case numbers refer to its training cases.
    A population is opaque to the loop and never changes; one program is a population of one.
    """

    @property
    def suffix(self) -> str:
        """Of a file that holds what `export` gives."""

    def check(self) -> None:
        """Before a run: raise InputError if no program can work, and warn of likely mistakes."""

    def create(self, size: int, rng: np.random.Generator) -> Population:
        """The first generation."""

    def evaluate(self, population: Population, individuals: Indices, cases: Indices) -> Errors:
        """The error of each of those individuals on each of those cases."""

    def count_passes(self, population: Population, individuals: Indices, cases: Indices) -> Indices:
        """How many of the cases, in that order, each individual passes before its first failure."""

    def vary(
        self, population: Population, parents: Indices, elites: Indices, rng: np.random.Generator
    ) -> Population:
        """The next generation: the elites unchanged, then as many children as there are parents."""

    def sizes(self, population: Population) -> Indices:
        """The size of each individual, in the representation's own unit."""

    def take(self, population: Population, individual: int) -> Population:
        """One program."""

    def simplify(self, program: Population) -> Population:
        """A program that is no larger and, like this one, passes every training case."""

    def passes_test(self, program: Population) -> bool | None:
        """Whether it passes every test case; None if the problem has none."""

    def export(self, program: Population) -> str:
        """The text that the user gets."""

    def text(self, program: Population) -> str:
        """The program exactly as it evolved, which another run can start from."""

    def pack(self, population: Population) -> NamedArrays:
        """The population as arrays, for a checkpoint."""

    def unpack(self, arrays: NamedArrays) -> Population:
        """The inverse of `pack`. Raises InputError if the arrays are not a population."""

    def fallbacks(self) -> int:
        """How many of the programs given to `evaluate` so far did not run in compiled code."""
