"""The 54 problems of the benchmark suites PSB1 and PSB2, with cases that are made on demand.

PSB1 is by Helmuth and Spector (2015), and PSB2 by Helmuth and Kelly (2021). The problems are
theirs; the cases are g3p's own. Runs on other problems never import this package.
"""

from g3p.problems.suites import psb1_numbers, psb1_text, psb2_numbers, psb2_text
from g3p.problems.suites.definition import SuiteProblem, problems_in

SUITES = {
    "psb1": problems_in("psb1", psb1_numbers, psb1_text),
    "psb2": problems_in("psb2", psb2_numbers, psb2_text),
}
# By full name, such as "psb2/luhn".
SUITE_PROBLEMS = {name: problem for suite in SUITES.values() for name, problem in suite.items()}
# The full name for each bare one, such as "luhn". The suites have no name in common.
FULL_NAMES = {name.partition("/")[2]: name for name in SUITE_PROBLEMS}

__all__ = ["FULL_NAMES", "SUITES", "SUITE_PROBLEMS", "SuiteProblem"]
