"""Two threads against one, on the same generations."""

from statistics import geometric_mean

from benchmarks.support import FIRST_GENERATIONS, Bench, print_heading, print_row, seconds

GENERATIONS = {"informed": FIRST_GENERATIONS, "all": 40}
TURN = 10  # Generations. The two runs take turns, so that a drift in speed meets both.


def main(bench: Bench) -> None:
    print_heading("Two threads against one:", "Problem", *(f"`{name}`" for name in GENERATIONS))
    ratios = []
    for problem in bench.problems:
        ratios.append([_ratio(bench, problem, sampler) for sampler in GENERATIONS])
        print_row([problem, *ratios[-1]])
    print_row(["Geometric mean", *map(geometric_mean, zip(*ratios, strict=True))])


def _ratio(bench: Bench, problem: str, sampler: str) -> float:
    runs = [bench.run(problem, sampler=sampler, threads=count).evolution for count in (1, 2)]
    spent = [0.0, 0.0]
    for _ in range(GENERATIONS[sampler] // TURN):
        for index, evolution in enumerate(runs):
            spent[index] += sum(seconds(evolution.step) for _ in range(TURN))
    return spent[0] / spent[1]
