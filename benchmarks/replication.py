"""Print runs/replication.csv beside the paper's results, as the manual's table."""

from collections import defaultdict
from typing import NamedTuple

from scipy.stats import fisher_exact

from benchmarks.results import Row, read_results
from benchmarks.support import print_heading, print_row
from g3p.study.analysis.formatting import interval_text, p_text, percent
from g3p.study.analysis.statistics import Proportion, holm

PAPER_RUNS = 100


class Published(NamedTuple):
    successes: int
    generalization: float = 1.0  # The share of solutions that also passed the test cases.

    @property
    def solved(self) -> int:
        return round(self.successes / self.generalization)


# From Boldi et al., at rate 0.05. `informed` has parent rate 0.01 and interval 10.
SAMPLERS = ("all", "random", "informed")
PAPER = {
    "count-odds": (Published(65, 0.94), Published(66, 0.96), Published(62, 1.00)),
    "fizz-buzz": (Published(62, 0.79), Published(83, 0.87), Published(78, 0.78)),
    "fuel-cost": (Published(33, 1.00), Published(34, 0.97), Published(27, 0.96)),
    "grade": (Published(36, 0.42), Published(39, 0.45), Published(57, 0.59)),
    "small-or-large": (Published(41, 0.47), Published(52, 0.57), Published(63, 0.64)),
    "find-pair": (Published(0), Published(0), Published(0)),
    "gcd": (Published(0), Published(1, 0.17), Published(0)),
    "scrabble-score": (Published(6, 1.00), Published(10, 1.00), Published(10, 0.92)),
}


def main() -> None:
    runs: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for run in read_results("replication"):
        runs[run["problem"], run["configuration"].partition(":")[0]].append(run)
    cells = {
        (problem, sampler): published
        for problem, figures in PAPER.items()
        for sampler, published in zip(SAMPLERS, figures, strict=True)
    }
    p_values = [
        _fisher(_share(runs[key], "success"), Proportion(published.successes, PAPER_RUNS))
        for key, published in cells.items()
    ]
    columns = ("Successes", "95% interval", "The paper", "p", "p (Holm)")
    print_heading(
        "Against the paper:", "Problem", "Sampler", *columns, "Pass training", "The paper"
    )
    for (key, published), p, corrected in zip(cells.items(), p_values, holm(p_values), strict=True):
        successes = _share(runs[key], "success")
        print_row(
            [
                *key,
                f"{successes.hits}/{successes.runs}",
                interval_text(successes),
                f"{published.successes}%",
                p_text(p),
                p_text(corrected),
                percent(_share(runs[key], "solved").rate),
                f"{published.solved}%",
            ]
        )


def _share(runs: list[Row], column: str) -> Proportion:
    return Proportion(sum(run[column] == "True" for run in runs), len(runs))


def _fisher(*shares: Proportion) -> float:
    """Return Fisher's exact p-value, as some counts are too small for the z-test."""
    return float(fisher_exact([[hits, runs - hits] for hits, runs in shares]).pvalue)


if __name__ == "__main__":
    main()
