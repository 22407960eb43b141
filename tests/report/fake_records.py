"""Records of runs that never took place, for the tests of tables and reports."""

import csv

from tests.shared import SHARED


def runs(configuration, hits, count, problem="p", **changes):
    """`hits` of `count` runs succeed. The label is the sampler, unless that is given."""
    return [
        {
            "problem": problem,
            "configuration": configuration,
            "seed": seed,
            "status": "done",
            "sampler": configuration,
            "selector": "lexicase",
            "solved": seed < hits,
            "success": seed < hits,
            "success_simplified": seed < hits,
            "train_cases": 200,
            **changes,
        }
        for seed in range(count)
    ]


def scored_runs(configuration, errors, problem="p", **changes):
    """Unsolved runs with those test RMSEs, where the outputs' variance is 100. None has failed."""

    def scores(part, rmse):
        own = {"accuracy": 0.0, "rmse": rmse, "r2": None if rmse is None else 1 - rmse**2 / 100}
        totals = {"cases": 200, "passed": 0, "error": 1e12 if rmse is None else 200 * rmse}
        return {f"{part}_{key}": value for key, value in {**own, **totals, "scores": own}.items()}

    sizes = {"size": 9, "size_simplified": None}
    return [
        run | sizes | scores("test", rmse) | scores("train", rmse and rmse / 2) | changes
        for run, rmse in zip(runs(configuration, 0, len(errors), problem), errors, strict=True)
    ]


def suite_runs(hits, count, problems, **changes):
    """`hits[label][i]` of `count` runs succeed on `problems[i]`."""
    return [
        run
        for label, own in hits.items()
        for problem, successes in zip(problems, own, strict=True)
        for run in runs(label, successes, count, problem, **changes)
    ]


def crashes(configuration, count, problem="p"):
    unknown = dict.fromkeys(["solved", "success", "success_simplified", "train_cases", "selector"])
    return runs(configuration, 0, count, problem, status="crashed", error="boom", **unknown)


def published():
    """The rows of the paper's results, each with its sampler's `spec`."""
    with open(SHARED / "paper" / "results.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        options = [f"{key}={row[key]}" for key in ("rate", "parent_rate", "interval") if row[key]]
        row["spec"] = f"{row['sampler']}:{','.join(options)}".rstrip(":")
    return rows
