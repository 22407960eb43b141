"""Problems: their cases, the readers of case files, error measures, and the built-in problems."""

from g3p.problems.builtin import BUILTIN_PROBLEMS
from g3p.problems.cases import Cases
from g3p.problems.loading import load_cases, load_problem, write_cases
from g3p.problems.problem import Problem

__all__ = ["BUILTIN_PROBLEMS", "Cases", "Problem", "load_cases", "load_problem", "write_cases"]
